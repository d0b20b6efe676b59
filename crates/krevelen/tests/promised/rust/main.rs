//! The Rust interface that the releases offer: every item that `krevelen` exports and documents, with its type.
//!
//! The check is that this compiles. It stops compiling when an item or a trait implementation is taken away or changes
//! its signature, and not when one is added. Lines are added at a release, and never changed.

// The functions are compiled, and never called. Their types are spelt out on purpose.
#![allow(dead_code, clippy::type_complexity)]

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io::Write;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use krevelen::*;
use serde::Serialize;
use serde::de::DeserializeOwned;

/// The type implements these traits.
macro_rules! implements {
    ($type:ty: $($bounds:tt)+) => {{
        fn holds<T: $($bounds)+>() {}
        holds::<$type>();
    }};
}

/// The struct has these public fields, of exactly these types. A raw pointer lets no other type be coerced to them.
macro_rules! fields {
    ($type:ident { $($field:ident: $field_type:ty),+ $(,)? }) => {
        let _ = |value: $type| {
            $(let _: *const $field_type = &raw const value.$field;)+
        };
    };
}

/// The struct has no other fields either, since a program may build it from these.
macro_rules! all_fields {
    ($type:ident { $($field:ident: $field_type:ty),+ $(,)? }) => {
        fields!($type { $($field: $field_type),+ });
        let _ = |$($field: $field_type),+| $type { $($field),+ };
    };
}

/// The enum has these variants without data.
macro_rules! variants {
    ($type:ident { $($variant:ident),+ $(,)? }) => {
        $(let _: $type = $type::$variant;)+
    };
}

mod additions;
mod chemistry;
mod models;
mod results;
mod settings;
mod studies;
mod tables;

fn result_type() {
    let _: fn(Result<u8>) -> std::result::Result<u8, Error> = |result| result;
}

/// A program may implement all of the trait's methods or none, and pass it as an object.
fn progress_trait() {
    struct Silent;
    impl Progress for Silent {}

    struct Watching;
    impl Progress for Watching {
        fn step(&self, _total: usize) {}

        fn is_cancelled(&self) -> bool {
            false
        }
    }

    let _: [&dyn Progress; 3] = [&Silent, &Watching, &()];
    implements!(&dyn Progress: Send + Sync);
}
