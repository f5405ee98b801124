# IMSI number of the UE
supi: 'imsi-001010000000001'
mcc: '001'
mnc: '01'
key: '6b000000000000000000000000000100'
op: '0c0c0c0c0c0c0c0c0c0c0c0c0c0c0c0c'
opType: 'OPC'
amf: '8000'
sessions:
  - type: 'IPv4'
