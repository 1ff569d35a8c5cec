//! A quantity with indices, such as `d[k, s]`, stored flat.

use std::sync::Arc;

/// What one index runs over.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum AxisKind {
    Units,
    Blocks,
    Clusters,
    Arms,
    Integers,
}

impl AxisKind {
    /// Whether a first index of this kind is a table's row.
    pub fn is_row(self) -> bool {
        matches!(self, Self::Units | Self::Blocks | Self::Clusters)
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Axis {
    pub kind: AxisKind,
    /// The first integer, if it runs over integers.
    pub first: i64,
    pub len: usize,
}

/// The last index varies fastest.
#[derive(Debug, Clone)]
pub struct DataArray<T> {
    pub name: Arc<str>,
    pub axes: Vec<Axis>,
    pub values: Vec<T>,
}

impl<T> DataArray<T> {
    pub fn offset(&self, places: impl IntoIterator<Item = usize>) -> usize {
        self.axes
            .iter()
            .zip(places)
            .fold(0, |offset, (axis, place)| offset * axis.len + place)
    }

    pub fn map<U>(&self, image: impl FnMut(&T) -> U) -> DataArray<U> {
        DataArray {
            name: Arc::clone(&self.name),
            axes: self.axes.clone(),
            values: self.values.iter().map(image).collect(),
        }
    }
}
