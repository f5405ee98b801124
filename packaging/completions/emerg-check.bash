_emerg__check() {
    local i cur prev opts cmd
    COMPREPLY=()
    if [[ "${BASH_VERSINFO[0]}" -ge 4 ]]; then
        cur="$2"
    else
        cur="${COMP_WORDS[COMP_CWORD]}"
    fi
    prev="$3"
    cmd=""
    opts=""

    for i in "${COMP_WORDS[@]:0:COMP_CWORD}"
    do
        case "${cmd},${i}" in
            ",$1")
                cmd="emerg__check"
                ;;
            *)
                ;;
        esac
    done

    case "${cmd}" in
        emerg__check)
            opts="-v -o -j -h -V --plan --write-plan --force --encode --keys --merge --allow --strict --require --number --hex --format --report --verbose --mask --no-mask --color --fail-on --no-skip --jobs --install --uninstall --help --version"
            if [[ ${cur} == -* || ${COMP_CWORD} -eq 1 ]] ; then
                COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
                return 0
            fi
            case "${prev}" in
                --plan)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --write-plan)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --encode)
                    COMPREPLY=($(compgen -W "hex open5gs" -- "${cur}"))
                    return 0
                    ;;
                --keys)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --allow)
                    COMPREPLY=($(compgen -W "failed-calls gaps unseen-rows ie_overrun ie_too_short entry_overrun entry_empty missing_country message_malformed ie_too_long too_many_entries spare_bits bad_end_mark zero_padding unpacked_sub_services invalid_sub_services out_of_sequence repeated_ie duplicate_number capture_truncated invalid_ecc_code invalid_alpha dialled_as_normal_call list_differs plan_missing_number plan_unexpected_number plan_wrong_services plan_missing_list plan_unreadable keys_unreadable unprotected_accept invalid_call_category wrong_mac unciphered_accept reused_count emergency_rejected unlisted_emergency_number emergency_unanswered plan_missing_support malformed_emergency_urn emergency_dropped plan_wrong_validity support_withdrawn reserved_result emergency_barred" -- "${cur}"))
                    return 0
                    ;;
                --require)
                    COMPREPLY=($(compgen -W "calls cells" -- "${cur}"))
                    return 0
                    ;;
                --number)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --hex)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --format)
                    COMPREPLY=($(compgen -W "text json junit html" -- "${cur}"))
                    return 0
                    ;;
                --report)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --color)
                    COMPREPLY=($(compgen -W "auto always never" -- "${cur}"))
                    return 0
                    ;;
                --fail-on)
                    COMPREPLY=($(compgen -W "error warning note" -- "${cur}"))
                    return 0
                    ;;
                -o)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                --jobs)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                -j)
                    COMPREPLY=($(compgen -f "${cur}"))
                    return 0
                    ;;
                *)
                    COMPREPLY=()
                    ;;
            esac
            COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )
            return 0
            ;;
    esac
}

if [[ "${BASH_VERSINFO[0]}" -eq 4 && "${BASH_VERSINFO[1]}" -ge 4 || "${BASH_VERSINFO[0]}" -gt 4 ]]; then
    complete -F _emerg__check -o nosort -o bashdefault -o default emerg-check
else
    complete -F _emerg__check -o bashdefault -o default emerg-check
fi
