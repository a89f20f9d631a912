//! What the tasks keep of their fits, in a form that can be stored as plain numbers.

/// What the tasks keep of one series of losses.
#[derive(Clone, Debug, Default)]
pub(crate) struct Kept {
    /// The fields of the scheme's [`record`]s, task after task.
    pub(crate) records: Vec<f64>,
    /// Each unit's loss, added up over the fits that the scheme counts.
    pub(crate) unit_totals: Vec<f64>,
}

impl Kept {
    /// Adds the `losses` on the `tested` units to their totals, out of so many `units`.
    pub(crate) fn add_losses(&mut self, units: usize, tested: &[usize], losses: &[f64]) {
        self.unit_totals.resize(units, 0.0);
        tested.iter().zip(losses).for_each(|(&unit, loss)| self.unit_totals[unit] += loss);
    }
}

/// Declares a struct of numbers that can be written to [`Kept::records`] and read back by name.
macro_rules! record {
    ($(#[$about:meta])* struct $name:ident { $($(#[$meaning:meta])* $field:ident,)+ }) => {
        $(#[$about])*
        #[derive(Clone, Copy, Debug, Default)]
        struct $name { $($(#[$meaning])* $field: f64,)+ }

        impl $name {
            fn write(self, kept: &mut $crate::kept::Kept) {
                kept.records.extend([$(self.$field),+]);
            }

            fn read(records: &[f64]) -> Vec<Self> {
                records.as_chunks().0.iter().map(|&[$($field),+]| Self { $($field),+ }).collect()
            }
        }
    };
}
pub(crate) use record;
