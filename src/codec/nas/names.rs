//! The numbers of NAS by their names: protocol discriminators, message types and IEIs.

use std::fmt;

/// Displays as the specifications write it: `ATTACH REQUEST`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct MessageName(pub &'static str);

impl fmt::Display for MessageName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0.replace('_', " ").trim_start())
    }
}

/// A module with a protocol's discriminator `PD` (TS 24.007 11.2.3.1.1), message types and IEIs.
macro_rules! protocol {
    ($(#[$doc:meta])* $module:ident = $pd:literal;
     types: $($name:ident = $type:literal),*; $(ieis: $($ie:ident = $iei:literal),*;)?) => {
        $(#[$doc])*
        pub mod $module {
            pub const PD: u8 = $pd;
            $(pub const $name: u8 = $type;)*
            $($(pub const $ie: u8 = $iei;)*)?

            pub fn name(message_type: u8) -> super::MessageName {
                super::MessageName(match message_type { $($name => stringify!($name),)* _ => "" })
            }
        }
    };
}

protocol! {
    /// TS 44.018 table 10.4.1.
    rr = 0x6;
    types: CHANNEL_RELEASE = 0x0d, PAGING_RESPONSE = 0x27, CIPHERING_MODE_COMMAND = 0x35;
}

protocol! {
    /// TS 24.008 table 10.2.
    mm = 0x5;
    types: IMSI_DETACH_INDICATION = 0x01, LOCATION_UPDATING_ACCEPT = 0x02,
        LOCATION_UPDATING_REJECT = 0x04, LOCATION_UPDATING_REQUEST = 0x08,
        AUTHENTICATION_REJECT = 0x11, IDENTITY_REQUEST = 0x18,
        IDENTITY_RESPONSE = 0x19, TMSI_REALLOCATION_COMMAND = 0x1a,
        TMSI_REALLOCATION_COMPLETE = 0x1b, CM_SERVICE_ACCEPT = 0x21, CM_SERVICE_REJECT = 0x22,
        CM_SERVICE_ABORT = 0x23, CM_SERVICE_REQUEST = 0x24, CM_REESTABLISHMENT_REQUEST = 0x28,
        ABORT = 0x29;
    ieis: MOBILE_IDENTITY = 0x17;
}

protocol! {
    /// TS 24.008 table 10.3.
    cc = 0x3;
    types: ALERTING = 0x01, CALL_PROCEEDING = 0x02, PROGRESS = 0x03, SETUP = 0x05, CONNECT = 0x07,
        EMERGENCY_SETUP = 0x0e, CONNECT_ACKNOWLEDGE = 0x0f, DISCONNECT = 0x25,
        RELEASE_COMPLETE = 0x2a, RELEASE = 0x2d;
    ieis: CAUSE = 0x08, ALERTING_PATTERN = 0x19, PROGRESS_INDICATOR = 0x1e,
        EMERGENCY_CATEGORY = 0x2e, SIGNAL = 0x34, CALLING_PARTY = 0x5c, CALLED_PARTY = 0x5e,
        REDIRECTING_PARTY = 0x74, PRIORITY = 0x80;
}

protocol! {
    /// TS 24.008 table 10.4.
    gmm = 0x8;
    types: ATTACH_REQUEST = 0x01, ATTACH_ACCEPT = 0x02, ATTACH_COMPLETE = 0x03,
        ATTACH_REJECT = 0x04, DETACH_REQUEST = 0x05, ROUTING_AREA_UPDATE_REQUEST = 0x08,
        ROUTING_AREA_UPDATE_ACCEPT = 0x09, ROUTING_AREA_UPDATE_COMPLETE = 0x0a,
        ROUTING_AREA_UPDATE_REJECT = 0x0b, SERVICE_REQUEST = 0x0c,
        P_TMSI_REALLOCATION_COMMAND = 0x10, P_TMSI_REALLOCATION_COMPLETE = 0x11,
        AUTHENTICATION_AND_CIPHERING_RESPONSE = 0x13, AUTHENTICATION_AND_CIPHERING_REJECT = 0x14,
        IDENTITY_REQUEST = 0x15, IDENTITY_RESPONSE = 0x16;
    ieis: P_TMSI = 0x18, P_TMSI_SIGNATURE = 0x19, MS_IDENTITY = 0x23, CAUSE = 0x25,
        NETWORK_FEATURE_SUPPORT = 0xb0;
}

protocol! {
    /// TS 24.008 table 10.4a.
    sm = 0xa;
    types: ACTIVATE_PDP_CONTEXT_REQUEST = 0x41, ACTIVATE_PDP_CONTEXT_ACCEPT = 0x42,
        ACTIVATE_PDP_CONTEXT_REJECT = 0x43, SM_STATUS = 0x55;
    ieis: REQUEST_TYPE = 0xa0;
}

protocol! {
    /// TS 24.301 table 9.8.1.
    emm = 0x7;
    types: ATTACH_REQUEST = 0x41, ATTACH_ACCEPT = 0x42, ATTACH_COMPLETE = 0x43,
        ATTACH_REJECT = 0x44, DETACH_REQUEST = 0x45, DETACH_ACCEPT = 0x46,
        TRACKING_AREA_UPDATE_REQUEST = 0x48, TRACKING_AREA_UPDATE_ACCEPT = 0x49,
        TRACKING_AREA_UPDATE_COMPLETE = 0x4a, TRACKING_AREA_UPDATE_REJECT = 0x4b,
        EXTENDED_SERVICE_REQUEST = 0x4c, CONTROL_PLANE_SERVICE_REQUEST = 0x4d,
        SERVICE_REJECT = 0x4e, SERVICE_ACCEPT = 0x4f, GUTI_REALLOCATION_COMMAND = 0x50,
        GUTI_REALLOCATION_COMPLETE = 0x51, AUTHENTICATION_REQUEST = 0x52,
        AUTHENTICATION_RESPONSE = 0x53, AUTHENTICATION_REJECT = 0x54, IDENTITY_REQUEST = 0x55,
        IDENTITY_RESPONSE = 0x56, AUTHENTICATION_FAILURE = 0x5c, SECURITY_MODE_COMMAND = 0x5d,
        SECURITY_MODE_COMPLETE = 0x5e, SECURITY_MODE_REJECT = 0x5f, EMM_STATUS = 0x60,
        EMM_INFORMATION = 0x61, DOWNLINK_NAS_TRANSPORT = 0x62, UPLINK_NAS_TRANSPORT = 0x63,
        CS_SERVICE_NOTIFICATION = 0x64, DOWNLINK_GENERIC_NAS_TRANSPORT = 0x68,
        UPLINK_GENERIC_NAS_TRANSPORT = 0x69;
    ieis: LAI = 0x13, MS_IDENTITY = 0x23, GUTI = 0x50, CAUSE = 0x53, TAI_LIST = 0x54,
        NETWORK_FEATURE_SUPPORT = 0x64, ADDITIONAL_UPDATE_RESULT = 0xf0, ESM_CONTAINER = 0x78;
}

protocol! {
    /// TS 24.301 table 9.8.2. Each name lacks its words `EPS BEARER CONTEXT`, but for the first.
    esm = 0x2;
    types: ACTIVATE_DEFAULT_EPS_BEARER_CONTEXT_REQUEST = 0xc1, ACTIVATE_DEFAULT_ACCEPT = 0xc2,
        ACTIVATE_DEFAULT_REJECT = 0xc3, ACTIVATE_DEDICATED_REQUEST = 0xc5,
        ACTIVATE_DEDICATED_ACCEPT = 0xc6, ACTIVATE_DEDICATED_REJECT = 0xc7, MODIFY_REQUEST = 0xc9,
        MODIFY_ACCEPT = 0xca, MODIFY_REJECT = 0xcb, DEACTIVATE_REQUEST = 0xcd,
        DEACTIVATE_ACCEPT = 0xce, PDN_CONNECTIVITY_REQUEST = 0xd0, PDN_CONNECTIVITY_REJECT = 0xd1,
        PDN_DISCONNECT_REQUEST = 0xd2, PDN_DISCONNECT_REJECT = 0xd3,
        BEARER_RESOURCE_ALLOCATION_REQUEST = 0xd4, BEARER_RESOURCE_ALLOCATION_REJECT = 0xd5,
        BEARER_RESOURCE_MODIFICATION_REQUEST = 0xd6, BEARER_RESOURCE_MODIFICATION_REJECT = 0xd7,
        ESM_INFORMATION_REQUEST = 0xd9, ESM_INFORMATION_RESPONSE = 0xda, NOTIFICATION = 0xdb,
        ESM_DUMMY_MESSAGE = 0xdc, ESM_STATUS = 0xe8, REMOTE_UE_REPORT = 0xe9,
        REMOTE_UE_REPORT_RESPONSE = 0xea, ESM_DATA_TRANSPORT = 0xeb;
}

protocol! {
    /// TS 24.501 table 9.7.1.
    five_gmm = 0x7e;
    types: REGISTRATION_REQUEST = 0x41, REGISTRATION_ACCEPT = 0x42, REGISTRATION_COMPLETE = 0x43,
        REGISTRATION_REJECT = 0x44, DEREGISTRATION_REQUEST = 0x45,
        NETWORK_DEREGISTRATION_REQUEST = 0x47, SERVICE_REQUEST = 0x4c, SERVICE_REJECT = 0x4d,
        SERVICE_ACCEPT = 0x4e, CONTROL_PLANE_SERVICE_REQUEST = 0x4f,
        CONFIGURATION_UPDATE_COMMAND = 0x54, CONFIGURATION_UPDATE_COMPLETE = 0x55,
        AUTHENTICATION_REQUEST = 0x56, AUTHENTICATION_REJECT = 0x58,
        IDENTITY_REQUEST = 0x5b, IDENTITY_RESPONSE = 0x5c,
        SECURITY_MODE_COMMAND = 0x5d, SECURITY_MODE_COMPLETE = 0x5e, UL_NAS_TRANSPORT = 0x67,
        DL_NAS_TRANSPORT = 0x68, RELAY_KEY_ACCEPT = 0x6a;
    ieis: AUTN = 0x20, RAND = 0x21, NETWORK_FEATURE_SUPPORT = 0x21, NID = 0x32, TAI_LIST = 0x54,
        CAUSE = 0x58, GUTI = 0x77, REQUEST_TYPE = 0x80;
}

protocol! {
    /// TS 24.501 table 9.7.2.
    five_gsm = 0x2e;
    types: PDU_SESSION_ESTABLISHMENT_REQUEST = 0xc1, PDU_SESSION_ESTABLISHMENT_ACCEPT = 0xc2,
        PDU_SESSION_ESTABLISHMENT_REJECT = 0xc3, PDU_SESSION_RELEASE_COMMAND = 0xd3,
        PDU_SESSION_RELEASE_REQUEST = 0xd1, _5GSM_STATUS = 0xd6;
    ieis: CAUSE = 0x59, PDU_ADDRESS = 0x29;
}

/// The discriminator of the test procedures.
pub const TEST_PD: u8 = 0xf;
/// The IEI of the emergency number list, in every accept.
pub const LOCAL_IEI: u8 = 0x34;
/// The IEI of the extended emergency number list, as it was published.
pub const EXTENDED_IEI: u8 = 0x7a;
