//! Why a request failed: the causes of NAS and of the radio side, and the statuses of SIP.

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
    /// These three are protocols of the Reason header in SIP.
    Q850,
    ReleaseCause,
    FailureCause,
    Bssmap,
    Ranap,
    /// The groups of S1AP and NGAP.
    S1apRadio,
    NgapRadio,
    RanTransport,
    RanNas,
    RanProtocol,
    RanMiscellaneous,
}

impl CauseKind {
    pub fn is_of_nas(self) -> bool {
        use CauseKind::*;
        matches!(self, Mm | Gmm | Emm | FiveGmm | Sm | Esm | FiveGsm | Cc)
    }

    /// What its numbers are called, and their names as `NUMBER NAME; ...`.
    fn table(self) -> (&'static str, &'static str) {
        match self {
            Self::Mm => ("MM cause", MM),
            Self::Gmm => ("GMM cause", GMM),
            Self::Emm => ("EMM cause", EMM),
            Self::FiveGmm => ("5GMM cause", FIVE_GMM),
            Self::Sm => ("SM cause", SM),
            Self::Esm => ("ESM cause", ESM),
            Self::FiveGsm => ("5GSM cause", FIVE_GSM),
            Self::Cc => ("CC cause", CC),
            Self::Sip => ("SIP", SIP),
            Self::Q850 => ("Q.850 cause", ""),
            Self::ReleaseCause => ("release cause", RELEASE_CAUSE),
            Self::FailureCause => ("failure cause", FAILURE_CAUSE),
            Self::Bssmap => ("BSSMAP cause", BSSMAP),
            Self::Ranap => ("RANAP cause", RANAP),
            Self::S1apRadio => ("radio network cause", S1AP_RADIO),
            Self::NgapRadio => ("radio network cause", NGAP_RADIO),
            Self::RanTransport => ("transport cause", RAN_TRANSPORT),
            Self::RanNas => ("NAS cause", RAN_NAS),
            Self::RanProtocol => ("protocol cause", ""),
            Self::RanMiscellaneous => ("miscellaneous cause", RAN_MISCELLANEOUS),
        }
    }
}

impl Cause {
    /// False for the causes of the radio side, whose numbers would be mistaken for those of NAS.
    pub fn is_of_nas_or_sip(self) -> bool {
        self.kind.is_of_nas() || self.kind == CauseKind::Sip
    }

    /// Whether a connected call that ends for this cause was dropped, and not hung up.
    pub fn is_a_fault(self) -> bool {
        match self.kind {
            CauseKind::Cc | CauseKind::Q850 => !matches!(self.number, 16 | 31),
            CauseKind::Sip => self.number >= 400,
            CauseKind::ReleaseCause => matches!(self.number, 2 | 3),
            CauseKind::FailureCause => true,
            _ => false,
        }
    }

    /// Whether the sender has ended a call because one of its timers expired.
    pub fn is_a_timeout(self) -> bool {
        use CauseKind::*;
        matches!((self.kind, self.number), (Cc | Q850, 102) | (Sip, 408) | (ReleaseCause, 4..=6))
    }

    pub fn name(self) -> Option<&'static str> {
        let shared = if self.kind.is_of_nas() { PROTOCOL } else { "" };
        let rows = self.kind.table().1.split(';').chain(shared.split(';'));
        let mut rows = rows.filter_map(|row| row.trim().split_once(' '));
        rows.find(|(number, _)| number.parse() == Ok(self.number)).map(|(_, name)| name)
    }
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.kind.table().0, self.number)?;
        self.name().map_or(Ok(()), |name| write!(f, " ({name})"))
    }
}

/// The causes that every NAS protocol has in common.
const PROTOCOL: &str = "
    95 Semantically incorrect message; 96 Invalid mandatory information;
    97 Message type non-existent or not implemented;
    98 Message type not compatible with the protocol state;
    99 Information element non-existent or not implemented; 100 Conditional IE error;
    101 Message not compatible with the protocol state; 111 Protocol error, unspecified";

/// TS 24.008 10.5.3.6.
const MM: &str = "
    2 IMSI unknown in HLR; 3 Illegal MS; 4 IMSI unknown in VLR; 5 IMEI not accepted; 6 Illegal ME;
    11 PLMN not allowed; 12 Location area not allowed;
    13 Roaming not allowed in this location area; 15 No suitable cells in location area;
    17 Network failure; 20 MAC failure; 21 Synch failure; 22 Congestion;
    23 GSM authentication unacceptable; 25 Not authorized for this CSG;
    32 Service option not supported; 33 Requested service option not subscribed;
    34 Service option temporarily out of order; 38 Call cannot be identified";

/// TS 24.008 10.5.5.14.
const GMM: &str = "
    2 IMSI unknown in HLR; 3 Illegal MS; 5 IMEI not accepted; 6 Illegal ME;
    7 GPRS services not allowed; 8 GPRS services and non-GPRS services not allowed;
    9 MS identity cannot be derived by the network; 10 Implicitly detached; 11 PLMN not allowed;
    12 Location area not allowed; 13 Roaming not allowed in this location area;
    14 GPRS services not allowed in this PLMN; 15 No suitable cells in location area;
    16 MSC temporarily not reachable; 17 Network failure; 20 MAC failure; 21 Synch failure;
    22 Congestion; 23 GSM authentication unacceptable; 25 Not authorized for this CSG;
    28 SMS provided via GPRS in this routing area; 40 No PDP context activated";

/// TS 24.301 9.9.3.9.
const EMM: &str = "
    2 IMSI unknown in HSS; 3 Illegal UE; 5 IMEI not accepted; 6 Illegal ME;
    7 EPS services not allowed; 8 EPS services and non-EPS services not allowed;
    9 UE identity cannot be derived by the network; 10 Implicitly detached; 11 PLMN not allowed;
    12 Tracking area not allowed; 13 Roaming not allowed in this tracking area;
    14 EPS services not allowed in this PLMN; 15 No suitable cells in tracking area;
    16 MSC temporarily not reachable; 17 Network failure; 18 CS domain not available;
    19 ESM failure; 20 MAC failure; 21 Synch failure; 22 Congestion;
    23 UE security capabilities mismatch; 24 Security mode rejected, unspecified;
    25 Not authorized for this CSG; 26 Non-EPS authentication unacceptable;
    31 Redirection to 5GCN required; 35 Requested service option not authorized in this PLMN;
    36 IAB-node operation not authorized; 39 CS service temporarily not available;
    40 No EPS bearer context activated; 42 Severe network failure;
    78 PLMN not allowed to operate at the present UE location";

/// TS 24.501 9.11.3.2.
const FIVE_GMM: &str = "
    3 Illegal UE; 5 PEI not accepted; 6 Illegal ME; 7 5GS services not allowed;
    9 UE identity cannot be derived by the network; 10 Implicitly de-registered;
    11 PLMN not allowed; 12 Tracking area not allowed;
    13 Roaming not allowed in this tracking area; 15 No suitable cells in tracking area;
    20 MAC failure; 21 Synch failure; 22 Congestion; 23 UE security capabilities mismatch;
    24 Security mode rejected, unspecified; 26 Non-5G authentication unacceptable;
    27 N1 mode not allowed; 28 Restricted service area; 31 Redirection to EPC required;
    36 IAB-node operation not authorized; 43 LADN not available; 62 No network slices available;
    65 Maximum number of PDU sessions reached;
    67 Insufficient resources for specific slice and DNN;
    69 Insufficient resources for specific slice; 71 ngKSI already in use;
    72 Non-3GPP access to 5GCN not allowed; 73 Serving network not authorized;
    74 Temporarily not authorized for this SNPN; 75 Permanently not authorized for this SNPN;
    76 Not authorized for this CAG or authorized for CAG cells only;
    77 Wireline access area not allowed;
    78 PLMN not allowed to operate at the present UE location; 79 UAS services not allowed;
    80 Disaster roaming for the determined PLMN with disaster condition not allowed;
    81 Selected N3IWF is not compatible with the allowed NSSAI;
    82 Selected TNGF is not compatible with the allowed NSSAI; 90 Payload was not forwarded;
    91 DNN not supported or not subscribed in the slice;
    92 Insufficient user-plane resources for the PDU session; 93 Onboarding services terminated;
    94 User plane positioning not authorized";

/// TS 24.008 10.5.6.6.
const SM: &str = "
    8 Operator determined barring; 24 MBMS bearer capabilities insufficient for the service;
    25 LLC or SNDCP failure; 26 Insufficient resources; 27 Missing or unknown APN;
    28 Unknown PDP address or PDP type; 29 User authentication failed;
    30 Activation rejected by GGSN, Serving GW or PDN GW; 31 Activation rejected, unspecified;
    32 Service option not supported; 33 Requested service option not subscribed;
    34 Service option temporarily out of order; 35 NSAPI already used; 36 Regular deactivation;
    37 QoS not accepted; 38 Network failure; 39 Reactivation requested; 40 Feature not supported;
    41 Semantic error in the TFT operation; 42 Syntactical error in the TFT operation;
    43 Unknown PDP context; 44 Semantic errors in packet filter(s);
    45 Syntactical errors in packet filter(s); 46 PDP context without TFT already activated;
    47 Multicast group membership time-out; 48 Request rejected, BCM violation;
    50 PDP type IPv4 only allowed; 51 PDP type IPv6 only allowed;
    52 Single address bearers only allowed; 56 Collision with network initiated request;
    57 PDP type IPv4v6 only allowed; 58 PDP type non IP only allowed;
    60 Bearer handling not supported; 65 Maximum number of PDP contexts reached;
    66 Requested APN not supported in current RAT and PLMN combination;
    81 Invalid transaction identifier value;
    112 APN restriction value incompatible with active PDP context;
    113 Multiple accesses to a PDN connection not allowed";

/// TS 24.301 9.9.4.4.
const ESM: &str = "
    8 Operator determined barring; 26 Insufficient resources; 27 Missing or unknown APN;
    28 Unknown PDN type; 29 User authentication or authorization failed;
    30 Request rejected by Serving GW or PDN GW; 31 Request rejected, unspecified;
    32 Service option not supported; 33 Requested service option not subscribed;
    34 Service option temporarily out of order; 35 PTI already in use; 36 Regular deactivation;
    37 EPS QoS not accepted; 38 Network failure; 39 Reactivation requested;
    41 Semantic error in the TFT operation; 42 Syntactical error in the TFT operation;
    43 Invalid EPS bearer identity; 44 Semantic errors in packet filter(s);
    45 Syntactical errors in packet filter(s); 47 PTI mismatch;
    49 Last PDN disconnection not allowed; 50 PDN type IPv4 only allowed;
    51 PDN type IPv6 only allowed; 52 Single address bearers only allowed;
    53 ESM information not received; 54 PDN connection does not exist;
    55 Multiple PDN connections for a given APN not allowed;
    56 Collision with network initiated request; 57 PDN type IPv4v6 only allowed;
    58 PDN type non IP only allowed; 59 Unsupported QCI value; 60 Bearer handling not supported;
    61 PDN type Ethernet only allowed; 65 Maximum number of EPS bearers reached;
    66 Requested APN not supported in current RAT and PLMN combination; 81 Invalid PTI value;
    112 APN restriction value incompatible with active EPS bearer context;
    113 Multiple accesses to a PDN connection not allowed";

/// TS 24.501 9.11.4.2.
const FIVE_GSM: &str = "
    8 Operator determined barring; 26 Insufficient resources; 27 Missing or unknown DNN;
    28 Unknown PDU session type; 29 User authentication or authorization failed;
    31 Request rejected, unspecified; 32 Service option not supported;
    33 Requested service option not subscribed; 35 PTI already in use; 36 Regular deactivation;
    37 5GS QoS not accepted; 38 Network failure; 39 Reactivation requested;
    41 Semantic error in the TFT operation; 42 Syntactical error in the TFT operation;
    43 Invalid PDU session identity; 44 Semantic errors in packet filter(s);
    45 Syntactical error in packet filter(s); 46 Out of LADN service area; 47 PTI mismatch;
    50 PDU session type IPv4 only allowed; 51 PDU session type IPv6 only allowed;
    54 PDU session does not exist; 57 PDU session type IPv4v6 only allowed;
    58 PDU session type Unstructured only allowed; 59 Unsupported 5QI value;
    61 PDU session type Ethernet only allowed;
    67 Insufficient resources for specific slice and DNN; 68 Not supported SSC mode;
    69 Insufficient resources for specific slice; 70 Missing or unknown DNN in a slice;
    81 Invalid PTI value;
    82 Maximum data rate per UE for user-plane integrity protection is too low;
    83 Semantic error in the QoS operation; 84 Syntactical error in the QoS operation;
    85 Invalid mapped EPS bearer identity; 86 UAS services not allowed";

/// TS 24.008 10.5.4.11.
const CC: &str = "
    1 Unassigned number; 3 No route to destination; 6 Channel unacceptable;
    8 Operator determined barring; 13 Call completed elsewhere; 16 Normal call clearing;
    17 User busy; 18 No user responding; 19 User alerting, no answer; 21 Call rejected;
    22 Number changed; 24 Call rejected due to feature at the destination; 25 Pre-emption;
    26 Non selected user clearing; 27 Destination out of order; 28 Invalid number format;
    29 Facility rejected; 30 Response to STATUS ENQUIRY; 31 Normal, unspecified;
    34 No circuit/channel available; 38 Network out of order; 41 Temporary failure;
    42 Switching equipment congestion; 43 Access information discarded;
    44 Requested circuit/channel not available; 47 Resources unavailable, unspecified;
    49 Quality of service unavailable; 50 Requested facility not subscribed;
    55 Incoming calls barred within the CUG; 57 Bearer capability not authorized;
    58 Bearer capability not presently available; 63 Service or option not available, unspecified;
    65 Bearer service not implemented; 68 ACM equal to or greater than ACMmax;
    69 Requested facility not implemented;
    70 Only restricted digital information bearer capability is available;
    79 Service or option not implemented, unspecified; 81 Invalid transaction identifier value;
    87 User not member of CUG; 88 Incompatible destination; 91 Invalid transit network selection;
    102 Recovery on timer expiry; 127 Interworking, unspecified";

/// RFC 3261 21, and the extensions that TS 24.229 uses.
const SIP: &str = "
    100 Trying; 180 Ringing; 181 Call Is Being Forwarded; 182 Queued; 183 Session Progress;
    200 OK; 301 Moved Permanently; 302 Moved Temporarily; 305 Use Proxy; 380 Alternative Service;
    400 Bad Request; 401 Unauthorized; 403 Forbidden; 404 Not Found; 405 Method Not Allowed;
    406 Not Acceptable; 407 Proxy Authentication Required; 408 Request Timeout; 410 Gone;
    415 Unsupported Media Type; 416 Unsupported URI Scheme; 420 Bad Extension;
    421 Extension Required; 422 Session Interval Too Small; 423 Interval Too Brief;
    424 Bad Location Information; 480 Temporarily Unavailable;
    481 Call/Transaction Does Not Exist; 482 Loop Detected; 483 Too Many Hops;
    484 Address Incomplete; 486 Busy Here; 487 Request Terminated; 488 Not Acceptable Here;
    494 Security Agreement Required; 500 Server Internal Error; 501 Not Implemented;
    502 Bad Gateway; 503 Service Unavailable; 504 Server Time-out; 580 Precondition Failure;
    600 Busy Everywhere; 603 Decline; 604 Does Not Exist Anywhere; 606 Not Acceptable";

/// TS 36.413 9.2.1.3. This table and those below name only the causes that end a connection.
const S1AP_RADIO: &str = "
    0 unspecified; 2 successful-handover; 3 release-due-to-eutran-generated-reason;
    20 user-inactivity; 21 radio-connection-with-ue-lost; 22 load-balancing-tau-required;
    23 cs-fallback-triggered; 24 ue-not-available-for-ps-service;
    25 radio-resources-not-available; 26 failure-in-radio-interface-procedure;
    28 interrat-redirection; 39 release-due-to-pre-emption";

/// TS 38.413 9.3.1.2.
const NGAP_RADIO: &str = "
    0 unspecified; 2 successful-handover; 3 release-due-to-ngran-generated-reason;
    4 release-due-to-5gc-generated-reason; 20 user-inactivity; 21 radio-connection-with-ue-lost;
    22 radio-resources-not-available; 24 failure-in-radio-interface-procedure;
    32 ng-inter-system-handover-triggered; 36 ims-voice-eps-fallback-or-rat-fallback-triggered;
    41 redirection; 44 release-due-to-cn-detected-mobility; 46 release-due-to-pre-emption";

/// These three groups begin with the same values in S1AP and NGAP.
const RAN_TRANSPORT: &str = "
    0 transport-resource-unavailable; 1 unspecified";

const RAN_NAS: &str = "
    0 normal-release; 1 authentication-failure; 2 detach; 3 unspecified";

const RAN_MISCELLANEOUS: &str = "
    0 control-processing-overload; 1 not-enough-user-plane-processing-resources;
    2 hardware-failure; 3 om-intervention";

/// TS 24.229 7.2A.18.11.
const RELEASE_CAUSE: &str = "
    1 User ends call; 2 RTP/RTCP time-out; 3 Media bearer loss; 4 SIP timeout - no ACK;
    5 SIP response time-out; 6 Call-setup time-out; 7 Redirection failure";

/// TS 24.229 7.2A.18.12.
const FAILURE_CAUSE: &str = "
    1 Media bearer or QoS lost; 2 Release of signalling bearer;
    3 Indication of failed resources allocation";

/// TS 48.008 3.2.2.5.
const BSSMAP: &str = "
    0 Radio interface message failure; 1 Radio interface failure; 7 O and M intervention;
    9 Call control; 11 Handover successful; 32 Equipment failure; 33 No radio resource available;
    34 Requested terrestrial resource unavailable; 36 Processor overload; 41 Preemption;
    96 Protocol Error between BSS and MSC";

/// TS 25.413 9.2.1.4.
const RANAP: &str = "
    1 rab-pre-empted; 11 successful-relocation; 14 failure-in-the-radio-interface-procedure;
    15 release-due-to-utran-generated-reason; 16 user-inactivity; 28 iu-up-failure;
    40 release-due-to-UE-generated-signalling-connection-release;
    46 radio-connection-with-UE-Lost; 83 normal-release; 113 om-intervention;
    114 no-resource-available; 115 unspecified-failure";

#[cfg(all(test, feature = "plugin"))]
mod tests;
