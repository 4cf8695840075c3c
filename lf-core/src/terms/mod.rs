//! The syntax of section 2.1, with substitution (section 2.2) and erasure (section 3).
//!
//! [`Kind`], [`Family`] and [`Object`] are small handles into a [`Store`], which keeps each term once. So `==` is
//! equality up to the names of bound variables and takes constant time, a term with repeated parts stays small, and
//! nothing is dropped recursively. A variable is a de Bruijn index: 0 is the innermost binder.
//!
//! ```
//! use lf_core::Name;
//! use lf_core::terms::{Entry, Kind, Store};
//!
//! // nat : type.  z : nat.
//! let mut store = Store::default();
//! let nat = store.declare(Entry::Family(Kind::TYPE, None));
//! let nat = store.family_constant(nat);
//! let z = store.declare(Entry::Object(nat, None));
//! let z = store.object_constant(z);
//!
//! // [z/x](λy:nat. x) is λw:nat. z.
//! let x = store.variable(1);
//! let (before, after) = (store.lambda(Name(0), nat, x), store.lambda(Name(1), nat, z));
//! assert_eq!(store.substitute(before, z)?, after);
//! # Ok::<(), lf_core::Limit>(())
//! ```

mod context;
mod erase;
mod needed;
mod packing;
mod products;
mod signature;
mod sort;
mod store;
mod substitute;
mod syntax;

pub use context::Context;
pub use erase::{Erased, SimpleContext, SimpleKind, SimpleType};
pub use signature::{Declaration, Entry};
pub use sort::Malformed;
pub use store::{Expr, Form, Mark, Store};
pub use syntax::{Family, Function, Kind, Object, Product, Shape, Syntax, Term};
#[doc(hidden)]
pub use {erase::SimpleShape, needed::Needed, products::Construct};
