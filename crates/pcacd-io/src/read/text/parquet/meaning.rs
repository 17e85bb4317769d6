//! The values of a Parquet column, written as a CSV file would have them.

use std::fmt::Write;

use jiff::Timestamp;
use jiff::tz::Offset;
use parquet::basic::{ConvertedType, LogicalType, TimeUnit};
use parquet::schema::types::ColumnDescPtr;

use super::write_text;

/// What a stored number or string of bytes stands for.
#[derive(Clone, Copy)]
pub(super) enum Meaning {
    Plain,
    Unsigned,
    /// With so many digits after the point.
    Decimal(usize),
    Days,
    /// Since 1970, in units of so many nanoseconds, and whether it is UTC and not a local time.
    Time(i128, bool),
    Half,
}

impl Meaning {
    pub(super) fn of(column: &ColumnDescPtr) -> Self {
        match (column.logical_type_ref(), column.converted_type()) {
            (Some(LogicalType::Timestamp(time)), _) => {
                let unit = match time.unit {
                    TimeUnit::MILLIS => 1_000_000,
                    TimeUnit::MICROS => 1000,
                    TimeUnit::NANOS => 1,
                };
                Self::Time(unit, time.is_adjusted_to_u_t_c)
            }
            (Some(LogicalType::Float16), _) => Self::Half,
            (_, ConvertedType::TIMESTAMP_MILLIS) => Self::Time(1_000_000, true),
            (_, ConvertedType::TIMESTAMP_MICROS) => Self::Time(1000, true),
            (_, ConvertedType::DATE) => Self::Days,
            (_, ConvertedType::DECIMAL) => Self::Decimal(column.type_scale().clamp(0, 76) as usize),
            (_, ConvertedType::UINT_32 | ConvertedType::UINT_64) => Self::Unsigned,
            _ => Self::Plain,
        }
    }

    pub(super) fn write_whole(self, value: i64, bits: u32, text: &mut String) {
        match self {
            Self::Unsigned => {
                text.push_str(itoa::Buffer::new().format(value as u64 & u64::MAX >> (64 - bits)))
            }
            Self::Decimal(scale) => write_decimal(value.into(), scale, text),
            Self::Days => write_time(i128::from(value) * 86_400_000_000_000, false, text),
            Self::Time(unit, is_utc) => write_time(i128::from(value) * unit, is_utc, text),
            Self::Plain | Self::Half => text.push_str(itoa::Buffer::new().format(value)),
        }
    }

    pub(super) fn write_bytes(self, bytes: &[u8], text: &mut String) {
        match (self, bytes) {
            (Self::Decimal(scale), &[first, ..]) if bytes.len() <= 16 => {
                let sign = -i128::from(first >> 7);
                write_decimal(
                    bytes.iter().fold(sign, |sum, &byte| sum << 8 | i128::from(byte)),
                    scale,
                    text,
                );
            }
            (Self::Half, &[low, high]) => {
                let (power, digits) =
                    (i32::from(high >> 2 & 31), f64::from(u16::from_le_bytes([low, high & 3])));
                let size = match power {
                    0 => digits * 2f64.powi(-24),
                    31 => f64::NAN,
                    _ => (digits + 1024.0) * 2f64.powi(power - 25),
                };
                write_plain(if high > 127 { -size } else { size }, text);
            }
            _ => match str::from_utf8(bytes) {
                Ok(own) if !own.contains('\0') => write_text(own, text),
                // Such as a UUID.
                _ => bytes.iter().for_each(|byte| write_plain(format_args!("{byte:02x}"), text)),
            },
        }
    }
}

pub(super) fn write_plain(value: impl std::fmt::Display, text: &mut String) {
    // Writing to a string cannot fail.
    let _ = write!(text, "{value}");
}

fn write_decimal(value: i128, scale: usize, text: &mut String) {
    let digits = format!("{:01$}", value.unsigned_abs(), scale + 1);
    let (whole, fraction) = digits.split_at(digits.len() - scale);
    text.extend([
        if value < 0 { "-" } else { "" },
        whole,
        if scale > 0 { "." } else { "" },
        fraction,
    ]);
}

pub(super) fn write_time(nanoseconds: i128, is_utc: bool, text: &mut String) {
    let Ok(time) = Timestamp::from_nanosecond(nanoseconds) else {
        return text.push_str("out of range");
    };
    let local = Offset::UTC.to_datetime(time);
    match local.time() == jiff::civil::Time::midnight() && !is_utc {
        true => write_plain(local.date(), text),
        false => write_plain(
            format_args!("{} {}{}", local.date(), local.time(), if is_utc { "Z" } else { "" }),
            text,
        ),
    }
}
