//! A cell, and what it offers a phone without service.

use serde::{Deserialize, Serialize};

use crate::codec::{Plmn, Rat};
use crate::ue::FrameNumber;

/// As JSON it is a line of `tshark -q -z emerg,cells`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct CellRecord {
    #[serde(rename = "emerg_cell")]
    pub cell: u64,
    pub rat: Rat,
    /// There is at least one. The first and `cell` tell the cell from all others.
    pub plmns: Vec<Plmn>,
    pub tac: Option<u32>,
    /// The worst offer that it has made.
    pub offer: CellOffer,
    /// The worst that it has made while it was not barred for all.
    pub unbarred_offer: Option<CellOffer>,
    /// Whether it is a cell of LTE whose SIB2, which could bar emergency calls, is not in the capture.
    pub lacks_sib2: bool,
    /// The frame of its first SIB1.
    pub frame: FrameNumber,
}

/// What a cell offers a UE in limited service, from the best to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum CellOffer {
    Ims,
    None,
    EmergencyBarred,
    CellBarred,
}

impl CellOffer {
    /// Its value in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Ims => "ims",
            Self::None => "none",
            Self::EmergencyBarred => "emergency-barred",
            Self::CellBarred => "cell-barred",
        }
    }

    pub fn words(self) -> &'static str {
        match self {
            Self::Ims => "IMS emergency calls offered",
            Self::None => "IMS emergency calls not offered",
            Self::EmergencyBarred => "emergency calls barred",
            Self::CellBarred => "barred for all",
        }
    }
}
