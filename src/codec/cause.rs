//! Why a request failed: the causes of NAS and the statuses of SIP, with their names.

use std::fmt;

/// Displays as `EMM cause 5 (IMEI not accepted)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cause {
    pub kind: CauseKind,
    pub number: u16,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CauseKind {
    Mm,
    Gmm,
    Emm,
    FiveGmm,
    Sm,
    Esm,
    FiveGsm,
    Cc,
    Sip,
}

type Names = &'static [(u16, &'static str)];

impl Cause {
    pub fn name(self) -> Option<&'static str> {
        let tables: &[Names] = match self.kind {
            CauseKind::Mm => &[MM, MOBILITY, PROTOCOL],
            CauseKind::Gmm => &[GMM, MOBILITY, PROTOCOL],
            CauseKind::Emm => &[EMM, MOBILITY, PROTOCOL],
            CauseKind::FiveGmm => &[FIVE_GMM, MOBILITY, PROTOCOL],
            CauseKind::Sm => &[SM, SESSION, PROTOCOL],
            CauseKind::Esm => &[ESM, SESSION, PROTOCOL],
            CauseKind::FiveGsm => &[FIVE_GSM, SESSION, PROTOCOL],
            CauseKind::Cc => &[CC, PROTOCOL],
            CauseKind::Sip => &[SIP],
        };
        let mut rows = tables.iter().copied().flatten();
        rows.find(|(number, _)| *number == self.number).map(|&(_, name)| name)
    }
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kind = match self.kind {
            CauseKind::Mm => "MM cause",
            CauseKind::Gmm => "GMM cause",
            CauseKind::Emm => "EMM cause",
            CauseKind::FiveGmm => "5GMM cause",
            CauseKind::Sm => "SM cause",
            CauseKind::Esm => "ESM cause",
            CauseKind::FiveGsm => "5GSM cause",
            CauseKind::Cc => "CC cause",
            CauseKind::Sip => "SIP",
        };
        write!(f, "{kind} {}", self.number)?;
        self.name().map_or(Ok(()), |name| write!(f, " ({name})"))
    }
}

/// The same in every NAS protocol.
const PROTOCOL: Names = &[
    (95, "Semantically incorrect message"),
    (96, "Invalid mandatory information"),
    (97, "Message type non-existent or not implemented"),
    (98, "Message type not compatible with the protocol state"),
    (99, "Information element non-existent or not implemented"),
    (100, "Conditional IE error"),
    (101, "Message not compatible with the protocol state"),
    (111, "Protocol error, unspecified"),
];

/// What the four protocols of mobility management share.
const MOBILITY: Names = &[
    (5, "IMEI not accepted"),
    (6, "Illegal ME"),
    (10, "Implicitly detached"),
    (11, "PLMN not allowed"),
    (17, "Network failure"),
    (20, "MAC failure"),
    (21, "Synch failure"),
    (22, "Congestion"),
    (25, "Not authorized for this CSG"),
];

/// TS 24.008 10.5.3.6.
const MM: Names = &[
    (2, "IMSI unknown in HLR"),
    (3, "Illegal MS"),
    (4, "IMSI unknown in VLR"),
    (12, "Location area not allowed"),
    (13, "Roaming not allowed in this location area"),
    (15, "No suitable cells in location area"),
    (32, "Service option not supported"),
    (33, "Requested service option not subscribed"),
    (34, "Service option temporarily out of order"),
    (38, "Call cannot be identified"),
];

/// TS 24.008 10.5.5.14.
const GMM: Names = &[
    (2, "IMSI unknown in HLR"),
    (3, "Illegal MS"),
    (7, "GPRS services not allowed"),
    (8, "GPRS services and non-GPRS services not allowed"),
    (9, "MS identity cannot be derived by the network"),
    (12, "Location area not allowed"),
    (13, "Roaming not allowed in this location area"),
    (14, "GPRS services not allowed in this PLMN"),
    (15, "No suitable cells in location area"),
    (16, "MSC temporarily not reachable"),
    (40, "No PDP context activated"),
];

/// TS 24.301 9.9.3.9.
const EMM: Names = &[
    (2, "IMSI unknown in HSS"),
    (3, "Illegal UE"),
    (7, "EPS services not allowed"),
    (8, "EPS services and non-EPS services not allowed"),
    (9, "UE identity cannot be derived by the network"),
    (12, "Tracking area not allowed"),
    (13, "Roaming not allowed in this tracking area"),
    (14, "EPS services not allowed in this PLMN"),
    (15, "No suitable cells in tracking area"),
    (16, "MSC temporarily not reachable"),
    (18, "CS domain not available"),
    (19, "ESM failure"),
    (31, "Redirection to 5GCN required"),
    (35, "Requested service option not authorized in this PLMN"),
    (39, "CS service temporarily not available"),
    (40, "No EPS bearer context activated"),
    (42, "Severe network failure"),
    (78, "PLMN not allowed to operate at the present UE location"),
];

/// TS 24.501 9.11.3.2.
const FIVE_GMM: Names = &[
    (3, "Illegal UE"),
    (5, "PEI not accepted"),
    (7, "5GS services not allowed"),
    (9, "UE identity cannot be derived by the network"),
    (10, "Implicitly de-registered"),
    (12, "Tracking area not allowed"),
    (13, "Roaming not allowed in this tracking area"),
    (15, "No suitable cells in tracking area"),
    (27, "N1 mode not allowed"),
    (28, "Restricted service area"),
    (31, "Redirection to EPC required"),
    (62, "No network slices available"),
    (65, "Maximum number of PDU sessions reached"),
    (67, "Insufficient resources for specific slice and DNN"),
    (69, "Insufficient resources for specific slice"),
    (72, "Non-3GPP access to 5GCN not allowed"),
    (73, "Serving network not authorized"),
    (74, "Temporarily not authorized for this SNPN"),
    (75, "Permanently not authorized for this SNPN"),
    (76, "Not authorized for this CAG or authorized for CAG cells only"),
    (78, "PLMN not allowed to operate at the present UE location"),
    (90, "Payload was not forwarded"),
    (91, "DNN not supported or not subscribed in the slice"),
    (92, "Insufficient user-plane resources for the PDU session"),
];

/// What the three protocols of session management share.
const SESSION: Names = &[
    (8, "Operator determined barring"),
    (26, "Insufficient resources"),
    (27, "Missing or unknown APN"),
    (29, "User authentication or authorization failed"),
    (31, "Request rejected, unspecified"),
    (32, "Service option not supported"),
    (33, "Requested service option not subscribed"),
    (34, "Service option temporarily out of order"),
    (35, "PTI already in use"),
    (38, "Network failure"),
    (81, "Invalid PTI value"),
];

/// TS 24.008 10.5.6.6.
const SM: Names = &[
    (28, "Unknown PDP address or PDP type"),
    (30, "Activation rejected by GGSN, Serving GW or PDN GW"),
    (35, "NSAPI already used"),
    (50, "PDP type IPv4 only allowed"),
    (51, "PDP type IPv6 only allowed"),
    (65, "Maximum number of PDP contexts reached"),
    (81, "Invalid transaction identifier value"),
];

/// TS 24.301 9.9.4.4.
const ESM: Names = &[
    (28, "Unknown PDN type"),
    (30, "Request rejected by Serving GW or PDN GW"),
    (50, "PDN type IPv4 only allowed"),
    (51, "PDN type IPv6 only allowed"),
    (53, "ESM information not received"),
    (54, "PDN connection does not exist"),
    (55, "Multiple PDN connections for a given APN not allowed"),
    (65, "Maximum number of EPS bearers reached"),
    (66, "Requested APN not supported in current RAT and PLMN combination"),
    (112, "APN restriction value incompatible with active EPS bearer context"),
];

/// TS 24.501 9.11.4.2.
const FIVE_GSM: Names = &[
    (27, "Missing or unknown DNN"),
    (28, "Unknown PDU session type"),
    (43, "Invalid PDU session identity"),
    (50, "PDU session type IPv4 only allowed"),
    (51, "PDU session type IPv6 only allowed"),
    (54, "PDU session does not exist"),
    (67, "Insufficient resources for specific slice and DNN"),
    (68, "Not supported SSC mode"),
    (69, "Insufficient resources for specific slice"),
    (70, "Missing or unknown DNN in a slice"),
];

/// TS 24.008 10.5.4.11.
const CC: Names = &[
    (1, "Unassigned number"),
    (3, "No route to destination"),
    (8, "Operator determined barring"),
    (16, "Normal call clearing"),
    (17, "User busy"),
    (18, "No user responding"),
    (19, "User alerting, no answer"),
    (21, "Call rejected"),
    (22, "Number changed"),
    (25, "Pre-emption"),
    (27, "Destination out of order"),
    (28, "Invalid number format"),
    (31, "Normal, unspecified"),
    (34, "No circuit/channel available"),
    (38, "Network out of order"),
    (41, "Temporary failure"),
    (42, "Switching equipment congestion"),
    (44, "Requested circuit/channel not available"),
    (47, "Resources unavailable, unspecified"),
    (57, "Bearer capability not authorized"),
    (58, "Bearer capability not presently available"),
    (63, "Service or option not available, unspecified"),
    (65, "Bearer service not implemented"),
    (79, "Service or option not implemented, unspecified"),
    (81, "Invalid transaction identifier value"),
    (88, "Incompatible destination"),
    (102, "Recovery on timer expiry"),
    (127, "Interworking, unspecified"),
];

/// RFC 3261 21, and the extensions that TS 24.229 uses.
const SIP: Names = &[
    (100, "Trying"),
    (180, "Ringing"),
    (181, "Call Is Being Forwarded"),
    (182, "Queued"),
    (183, "Session Progress"),
    (200, "OK"),
    (301, "Moved Permanently"),
    (302, "Moved Temporarily"),
    (305, "Use Proxy"),
    (380, "Alternative Service"),
    (400, "Bad Request"),
    (401, "Unauthorized"),
    (403, "Forbidden"),
    (404, "Not Found"),
    (405, "Method Not Allowed"),
    (406, "Not Acceptable"),
    (407, "Proxy Authentication Required"),
    (408, "Request Timeout"),
    (410, "Gone"),
    (415, "Unsupported Media Type"),
    (416, "Unsupported URI Scheme"),
    (420, "Bad Extension"),
    (421, "Extension Required"),
    (422, "Session Interval Too Small"),
    (423, "Interval Too Brief"),
    (424, "Bad Location Information"),
    (480, "Temporarily Unavailable"),
    (481, "Call/Transaction Does Not Exist"),
    (482, "Loop Detected"),
    (483, "Too Many Hops"),
    (484, "Address Incomplete"),
    (486, "Busy Here"),
    (487, "Request Terminated"),
    (488, "Not Acceptable Here"),
    (494, "Security Agreement Required"),
    (500, "Server Internal Error"),
    (501, "Not Implemented"),
    (502, "Bad Gateway"),
    (503, "Service Unavailable"),
    (504, "Server Time-out"),
    (580, "Precondition Failure"),
    (600, "Busy Everywhere"),
    (603, "Decline"),
    (604, "Does Not Exist Anywhere"),
    (606, "Not Acceptable"),
];
