"""Airlines' codes. Advisories name an airline by its ICAO code, and most schedules by its IATA code."""

_PAIRS = """
AAL:AA AAY:G4 ACA:AC AMX:AM ASA:AS ASH:YV ASQ:EV AWE:US AWI:ZW COA:CO DAL:DL EDV:9E EGF:MQ ENY:MQ FDX:FX
FFT:F9 GJS:G7 HAL:HA JBU:B6 JIA:OH JZA:QK MXY:MX NKS:NK NWA:NW PDT:PT POE:PD QXE:QX RPA:YX SCX:SY SKW:OO
SWA:WN TRS:FL TSC:TS UAL:UA UCA:C5 UPS:5X USA:US VOI:Y4 VRD:VX VXP:XP WJA:WS
"""
IATA_CODES = {pair[:3]: pair[4:] for pair in _PAIRS.split()}  # of North American airlines, by ICAO code


def codes_of(airline: str) -> set[str]:
    """The codes that mean the same airline, in capitals: AAL gives AAL and AA."""
    code = airline.upper()
    return {code, IATA_CODES.get(code, code), *(icao for icao, iata in IATA_CODES.items() if iata == code)}
