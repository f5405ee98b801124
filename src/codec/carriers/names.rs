//! The procedure codes and IE ids of the protocols in aligned PER, by their names.

macro_rules! protocol {
    ($(#[$doc:meta])* $module:ident;
     procedures: $($procedure:ident = $code:literal),*; ies: $($ie:ident = $id:literal),*;) => {
        $(#[$doc])*
        pub mod $module {
            $(pub const $procedure: u8 = $code;)*
            $(pub const $ie: usize = $id;)*
        }
    };
}

protocol! {
    /// TS 36.413 9.3.6.
    s1ap;
    procedures: HANDOVER_PREPARATION = 0, HANDOVER_RESOURCE_ALLOCATION = 1,
        HANDOVER_NOTIFICATION = 2, PATH_SWITCH_REQUEST = 3, E_RAB_SETUP = 5, E_RAB_MODIFY = 6,
        E_RAB_RELEASE = 7, INITIAL_CONTEXT_SETUP = 9, DOWNLINK_NAS_TRANSPORT = 11,
        INITIAL_UE_MESSAGE = 12, UPLINK_NAS_TRANSPORT = 13, NAS_NON_DELIVERY_INDICATION = 16,
        S1_SETUP = 17, UE_CONTEXT_RELEASE_REQUEST = 18, UE_CONTEXT_RELEASE = 23,
        REROUTE_NAS_REQUEST = 52;
    ies: MME_UE_ID = 0, CAUSE = 2, ENB_UE_ID = 8, TAI = 67, SOURCE_MME_UE_ID = 88, RESET_TYPE = 92,
        S_TMSI = 96, UE_IDS = 99, SOURCE_TO_TARGET_CONTAINER = 104, CS_FALLBACK_INDICATOR = 108,
        RRC_ESTABLISHMENT_CAUSE = 134, UE_RETENTION = 228;
}

protocol! {
    /// TS 38.413 9.4.7.
    ngap;
    procedures: DOWNLINK_NAS_TRANSPORT = 4, HANDOVER_NOTIFICATION = 11, HANDOVER_PREPARATION = 12,
        HANDOVER_RESOURCE_ALLOCATION = 13, INITIAL_CONTEXT_SETUP = 14, INITIAL_UE_MESSAGE = 15,
        NAS_NON_DELIVERY_INDICATION = 19, NG_SETUP = 21, PATH_SWITCH_REQUEST = 25,
        PDU_SESSION_MODIFY = 26, PDU_SESSION_RELEASE = 28, PDU_SESSION_SETUP = 29,
        REROUTE_NAS_REQUEST = 36, UE_CONTEXT_RELEASE = 41, UE_CONTEXT_RELEASE_REQUEST = 42,
        UPLINK_NAS_TRANSPORT = 46;
    ies: AMF_UE_ID = 10, CAUSE = 15, EMERGENCY_FALLBACK_INDICATOR = 24, S_TMSI = 26,
        NEW_AMF_UE_ID = 40, RAN_UE_ID = 85, RESET_TYPE = 88, RRC_ESTABLISHMENT_CAUSE = 90,
        SOURCE_AMF_UE_ID = 100, SOURCE_TO_TARGET_CONTAINER = 101, UE_IDS = 114,
        USER_LOCATION = 121, UE_RETENTION = 147;
}

protocol! {
    /// TS 38.473 9.4.7.
    f1ap;
    procedures: F1_SETUP = 1, UE_CONTEXT_SETUP = 5, UE_CONTEXT_RELEASE = 6,
        UE_CONTEXT_MODIFICATION = 7, INITIAL_UL_RRC_TRANSFER = 11, DL_RRC_TRANSFER = 12,
        UL_RRC_TRANSFER = 13;
    ies: CU_UE_ID = 40, DU_UE_ID = 41, RESET_TYPE = 48, NR_CGI = 111;
}

protocol! {
    /// TS 25.413 9.3.6.
    ranap;
    procedures: IU_RELEASE = 1, RELOCATION_RESOURCE_ALLOCATION = 3, SECURITY_MODE_CONTROL = 6,
        RESET = 9, IU_RELEASE_REQUEST = 11, COMMON_ID = 15, INITIAL_UE_MESSAGE = 19;
    ies: CAUSE = 4, LAI = 15, PERMANENT_UE_ID = 23, RAC = 55;
}

protocol! {
    /// TS 25.468 9.3.6.
    rua;
    procedures: CONNECT = 1, DISCONNECT = 3;
    ies: CONTEXT_ID = 3, RANAP_MESSAGE = 4, CN_DOMAIN = 7;
}
