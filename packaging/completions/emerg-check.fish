complete -c emerg-check -l plan -d 'Compare with this plan: a CSV file or workbook of mcc,mnc,list,number,services' -r -F
complete -c emerg-check -l write-plan -d 'Write what the networks send to this plan file' -r -F
complete -c emerg-check -l keys -d 'Decipher NAS with these keys: a table or workbook of imsi,k,opc, or a file of srsRAN, UERANSIM, Open5GS, Amarisoft or OAI; it may be a pipe' -r -F
complete -c emerg-check -l require -d 'With calls: status 0 needs a call, and each one connected. No accept is needed then, unless there is a plan' -r -f -a "calls\t''"
complete -c emerg-check -l hex -d 'Instead of captures: a paste with NAS messages or a list, a modem\'s answer to AT+CEN?, or - for standard input; may be repeated' -r
complete -c emerg-check -l format -d 'The form of the report on standard output' -r -f -a "text\t''
json\t''
junit\t''
html\t''"
complete -c emerg-check -l report -d 'Also write the report to this file, in the form that its name ends in or that precedes it; may be repeated' -r
complete -c emerg-check -l color -d 'When the text report has colour; auto is on a terminal, unless NO_COLOR is set' -r -f -a "auto\t''
always\t''
never\t''"
complete -c emerg-check -l fail-on -d 'The least severity that gives exit status 1' -r -f -a "error\t''
warning\t''
note\t''"
complete -c emerg-check -s o -d 'Set a Wireshark preference, as tshark -o does; may be repeated' -r
complete -c emerg-check -s j -l jobs -d 'How many captures to check at once [default: one for each processor]' -r
complete -c emerg-check -l force -d 'Let --write-plan replace an existing file'
complete -c emerg-check -l merge -d 'Read all captures as one, in time order: a ring buffer\'s files, or one for each interface'
complete -c emerg-check -l strict -d 'Also give status 2 for any gap that may hide an accept, a capture without an accept, or a row of the plan that no accept confirmed or failed'
complete -c emerg-check -l mask -d 'Give subscribers other names in all reports: no IMSI, IMEI or subscriber\'s number'
complete -c emerg-check -l no-skip -d 'Dissect every frame, also the user plane that cannot matter'
complete -c emerg-check -l install -d 'Put the plugin and the profile where your Wireshark finds them'
complete -c emerg-check -l uninstall -d 'Take them away again, apart from your changes to the profile'
complete -c emerg-check -s h -l help -d 'Print help (see more with \'--help\')'
complete -c emerg-check -s V -l version -d 'Print version'
