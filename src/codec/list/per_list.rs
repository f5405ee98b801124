//! One value for each kind of list.

use std::ops::{Index, IndexMut};

use super::ListKind;

/// One value for each [`ListKind`], indexed by the kind.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct PerList<T>([T; ListKind::ALL.len()]);

impl<T> PerList<T> {
    /// Calls `value` for each kind.
    pub fn from_fn(value: impl FnMut(ListKind) -> T) -> Self {
        Self(ListKind::ALL.map(value))
    }

    /// Each kind with its value, in the order of [`ListKind::ALL`].
    pub fn iter(&self) -> impl Iterator<Item = (ListKind, &T)> {
        ListKind::ALL.into_iter().zip(&self.0)
    }

    /// The values, in the order of [`ListKind::ALL`].
    pub fn values(&self) -> impl Iterator<Item = &T> {
        self.0.iter()
    }
}

impl<T> Index<ListKind> for PerList<T> {
    type Output = T;

    fn index(&self, kind: ListKind) -> &T {
        &self.0[kind as usize]
    }
}

impl<T> IndexMut<ListKind> for PerList<T> {
    fn index_mut(&mut self, kind: ListKind) -> &mut T {
        &mut self.0[kind as usize]
    }
}
