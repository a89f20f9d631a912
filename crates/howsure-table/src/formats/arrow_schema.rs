//! The units of the durations in a Parquet file.
//!
//! Parquet has no type for a duration. pyarrow and polars store plain integers, and note what they
//! mean in an Arrow schema in the file's metadata. That is a FlatBuffer, laid out by Arrow's
//! `Message.fbs` and `Schema.fbs`; reading these few fields of it spares building all of Arrow.

use crate::time::{Nanos, SECOND};

// The fields' places in their tables.
const MESSAGE_HEADER: usize = 2;
const SCHEMA_FIELDS: usize = 1;
const FIELD_TYPE_TAG: usize = 2;
const FIELD_TYPE: usize = 3;
const FIELD_CHILDREN: usize = 5;
const DURATION_UNIT: usize = 0;

/// `Duration` in the union `Type`.
const DURATION: u8 = 18;

/// For each of the schema's leaves, which are the Parquet file's columns, its unit if it is a duration.
/// Nothing if the schema is damaged or has more than `most` leaves.
pub(crate) fn duration_units(message: &[u8], most: usize) -> Option<Vec<Option<Nanos>>> {
    // The length comes first, after a marker in all but the oldest files.
    let bytes = message.strip_prefix(&[0xff; 4]).unwrap_or(message).get(4..)?;
    let schema = Object::behind(bytes, 0)?.object(MESSAGE_HEADER)?;
    let (mut units, mut pending) = (Vec::new(), schema.objects(SCHEMA_FIELDS)?);
    pending.reverse();
    // A field takes several bytes, so more visits than bytes would mean that fields are shared.
    for _ in 0..bytes.len() {
        let Some(field) = pending.pop() else { return Some(units) };
        let children = field.objects(FIELD_CHILDREN).unwrap_or_default();
        if children.is_empty() {
            let is_duration = field.byte(FIELD_TYPE_TAG) == Some(DURATION);
            // A field that has its default, here milliseconds, is left out.
            let power = || field.object(FIELD_TYPE).and_then(|it| it.byte(DURATION_UNIT)).unwrap_or(1).min(3);
            units.push(is_duration.then(|| SECOND / Nanos::pow(1000, power().into())));
        }
        pending.extend(children.into_iter().rev());
        if units.len() + pending.len() > most {
            break;
        }
    }
    None
}

/// What FlatBuffers calls a table.
#[derive(Clone, Copy)]
struct Object<'a> {
    bytes: &'a [u8],
    start: usize,
}

impl<'a> Object<'a> {
    /// The object that the offset at `at` points to.
    fn behind(bytes: &'a [u8], at: usize) -> Option<Self> {
        Some(Self { bytes, start: follow(bytes, at)? })
    }

    /// Where a field is, if the object has it.
    fn field(self, index: usize) -> Option<usize> {
        let back = i32::from_le_bytes(array(self.bytes, self.start)?);
        let vtable = usize::try_from(self.start as i64 - i64::from(back)).ok()?;
        let entry = |at: usize| {
            array(self.bytes, vtable.checked_add(at)?).map(|it| usize::from(u16::from_le_bytes(it)))
        };
        let place = Some(4 + 2 * index).filter(|&place| entry(0).is_some_and(|size| place < size))?;
        self.start.checked_add(entry(place).filter(|&offset| offset > 0)?)
    }

    fn byte(self, index: usize) -> Option<u8> {
        self.bytes.get(self.field(index)?).copied()
    }

    fn object(self, index: usize) -> Option<Self> {
        Self::behind(self.bytes, self.field(index)?)
    }

    fn objects(self, index: usize) -> Option<Vec<Self>> {
        let start = follow(self.bytes, self.field(index)?)?;
        let count = u32::from_le_bytes(array(self.bytes, start)?) as usize;
        (1..=count).map(|item| Self::behind(self.bytes, start + 4 * item)).collect()
    }
}

fn follow(bytes: &[u8], at: usize) -> Option<usize> {
    at.checked_add(u32::from_le_bytes(array(bytes, at)?) as usize)
}

fn array<const N: usize>(bytes: &[u8], at: usize) -> Option<[u8; N]> {
    bytes.get(at..)?.first_chunk().copied()
}
