//! Shapes: which bytes of a Rust type are packed, in which order, and which values are valid.
//!
//! `#[derive(Layout)]` builds a shape as a constant. That of `struct Body { position: [f64; 3],
//! alive: bool }` has two members: an array of three values of 8 bytes, and a value of one byte
//! with the rule "0 or 1". A shape follows the type's definition, so its size does not depend on
//! the length of any array. Each shape also stores totals such as its packed size, so that reading
//! them needs no walk.
//!
//! From a shape come the tree of byte offsets ([`source_tree()`]), the validation of packed bytes
//! ([`validate`] and [`Checks`]), the field names in errors ([`write_names`]), the numbers to swap
//! ([`Spans`]), and MPI datatypes.

mod byte_order;
mod checks;
mod column;
mod names;
mod path;
mod rule;
mod scalar;
mod source_tree;
mod spans;
pub mod validate;

pub use byte_order::ByteOrder;
use byte_order::Swaps;
pub use checks::Checks;
pub use names::write_names;
pub use path::Step;
pub use rule::Rule;
pub use scalar::Scalar;
pub use source_tree::source_tree;
pub use spans::{MAX_SPANS, Span, Spans};

/// The most fields that a shape may have, those of a nested struct counted at each use, and those
/// of an array's element once. It keeps every walk within the steps of one constant.
const MAX_FIELDS: usize = 8192;

/// The most levels of arrays, tuples and structs. It keeps every walk within the 128 stack frames
/// of const evaluation.
const MAX_LEVELS: usize = 32;

/// Which bytes of a type are packed, in which order, and which of their values are valid.
#[derive(Clone, Copy)]
pub struct Shape {
    kind: Kind,
    /// The order that the type itself names. The summary already follows it.
    order: ByteOrder,
    summary: Summary,
    /// Whether the type is known to hold no `UnsafeCell`, not even among its unselected bytes.
    is_inert: bool,
    /// Whether the type has fields that are not selected, at any depth.
    has_skipped_fields: bool,
    /// How deep arrays, tuples and structs are nested in the type.
    levels: usize,
}

#[derive(Clone, Copy)]
enum Kind {
    Value(Value),
    Array { count: usize, stride: usize, element: &'static Shape },
    Fields(&'static [Member]),
}

/// Bytes that are packed and validated as one.
#[derive(Clone, Copy)]
pub struct Value {
    rule: Rule,
    type_name: &'static str,
    scalar: Scalar,
}

impl Value {
    /// The kind of number that the bytes consist of.
    pub const fn scalar(&self) -> Scalar {
        self.scalar
    }
}

/// Totals over the selected bytes of a shape or of a part of it.
#[derive(Clone, Copy)]
struct Summary {
    /// The number of selected bytes.
    size: usize,
    /// Whether they are the bytes `0..size`, in order, leaving aside the swaps.
    is_run: bool,
    /// The number of fields at all levels, as [`MAX_FIELDS`] counts them.
    fields: usize,
    /// The number of values that have invalid bit patterns, counted in the same way.
    validated: usize,
    swaps: Swaps,
}

impl Summary {
    const EMPTY: Self = Self { size: 0, is_run: true, fields: 0, validated: 0, swaps: Swaps::NONE };

    /// The summary of `count` copies, `stride` bytes apart, of which the first is at `offset`.
    const fn repeated(self, offset: usize, count: usize, stride: usize) -> Self {
        if count == 0 || self.size == 0 {
            return Self::EMPTY;
        }
        let is_run = self.is_run && offset == 0 && (count == 1 || stride == self.size);
        Self { size: count * self.size, is_run, ..self }
    }

    /// The summary once `order` has reached the values that name none.
    #[inline]
    #[track_caller]
    const fn in_order(self, order: ByteOrder) -> Self {
        Self { swaps: self.swaps.in_order(order), ..self }
    }
}

impl Shape {
    /// `size` bytes that are valid whatever they hold.
    pub const fn bytes(size: usize) -> Self {
        Self::scalars(size, Scalar::U8, Rule::Any, "")
    }

    /// `size` bytes that must satisfy `rule` to be a value of the named type.
    pub const fn value(size: usize, rule: Rule, type_name: &'static str) -> Self {
        Self::scalars(size, Scalar::unsigned(size), rule, type_name)
    }

    /// Like [`value`](Self::value), for bytes that consist of whole numbers of the kind `scalar`.
    pub const fn scalars(size: usize, scalar: Scalar, rule: Rule, type_name: &'static str) -> Self {
        let validated = !matches!(rule, Rule::Any) as usize;
        let swaps = Swaps { open_number: size > 1, ..Swaps::NONE };
        let summary = Summary { size, validated, swaps, ..Summary::EMPTY };
        Self {
            kind: Kind::Value(Value { rule, type_name, scalar }),
            order: ByteOrder::Inherited,
            summary,
            is_inert: true,
            has_skipped_fields: false,
            levels: 0,
        }
    }

    /// `size` bytes of a foreign type, whose fields are unknown. Integers as wide as its alignment
    /// stand in for them, so that MPI does not end a fragment of a message inside one.
    pub const fn pod(size: usize, alignment: usize) -> Self {
        let mut shape = Self::scalars(size, Scalar::unsigned(alignment), Rule::Any, "");
        shape.summary.swaps = Swaps { open_pod: true, ..Swaps::NONE };
        shape
    }

    /// `count` elements, `stride` bytes apart.
    #[track_caller]
    pub const fn array(count: usize, stride: usize, element: &'static Self) -> Self {
        let summary = element.summary.repeated(0, count, stride);
        Self {
            kind: Kind::Array { count, stride, element },
            order: ByteOrder::Inherited,
            summary,
            is_inert: element.is_inert,
            has_skipped_fields: element.has_skipped_fields,
            levels: element.parent_levels(),
        }
    }

    /// The members of a struct or a tuple, in the order in which they are packed.
    #[track_caller]
    pub const fn fields(members: &'static [Member]) -> Self {
        let (mut summary, mut is_inert, mut levels, mut rest) = (Summary::EMPTY, true, 0, members);
        let mut has_skipped_fields = false;
        while let [member, later @ ..] = rest {
            let Summary { size, is_run, fields, validated, swaps } = member.summary;
            summary.is_run &= size == 0 || (is_run && member.offset == summary.size);
            summary.size += size;
            summary.fields += 1 + fields;
            summary.validated += validated;
            summary.swaps = summary.swaps.and(swaps);
            let shape = member.selection.shape;
            is_inert &= shape.is_inert;
            has_skipped_fields |= shape.has_skipped_fields;
            if shape.levels >= levels {
                levels = shape.parent_levels();
            }
            rest = later;
        }
        assert!(
            summary.fields <= MAX_FIELDS,
            "the struct has more than the limit of 8,192 fields, nested ones included; \
             put repeated fields in an array, or pack its parts one by one"
        );
        let (kind, order) = (Kind::Fields(members), ByteOrder::Inherited);
        Self { kind, order, summary, is_inert, has_skipped_fields, levels }
    }

    /// The members of a view, which must not overlap.
    #[track_caller]
    pub const fn view(members: &'static [Member]) -> Self {
        assert!(
            !path::overlap(members),
            "two index ranges of this view overlap; a view selects each element at most once"
        );
        Self::fields(members)
    }

    /// Records that the struct has other fields, which are not packed, and whether those are known
    /// to hold no `UnsafeCell`.
    pub const fn beside(self, others_are_inert: bool) -> Self {
        Self { is_inert: self.is_inert && others_are_inert, has_skipped_fields: true, ..self }
    }

    /// The shape of a type that names a byte order.
    #[track_caller]
    pub const fn in_order(self, order: ByteOrder) -> Self {
        Self { order, summary: self.summary.in_order(order), ..self }
    }

    /// Whether the bytes of some number are packed in reverse.
    pub const fn is_swapped(&self) -> bool {
        self.summary.swaps.any
    }

    /// Whether the type has fields that are not selected, at any depth.
    pub const fn has_skipped_fields(&self) -> bool {
        self.has_skipped_fields
    }

    /// Whether the type is known to hold no `UnsafeCell`.
    pub const fn is_inert(&self) -> bool {
        self.is_inert
    }

    /// The number of selected bytes.
    pub const fn packed_size(&self) -> usize {
        self.summary.size
    }

    /// Whether unpacking must validate, because some selected value has invalid bit patterns.
    pub const fn is_validated(&self) -> bool {
        self.summary.validated > 0
    }

    /// The one kind of number in a value or in an array of values. A struct or a tuple has none.
    pub const fn scalar(&self) -> Option<Scalar> {
        match &self.kind {
            Kind::Value(value) => Some(value.scalar),
            Kind::Array { element, .. } => element.scalar(),
            Kind::Fields(_) => None,
        }
    }

    /// The levels of a shape that holds this one.
    #[track_caller]
    const fn parent_levels(&self) -> usize {
        assert!(
            self.levels < MAX_LEVELS,
            "structs, tuples and arrays are nested deeper than the limit of 32 levels; \
             pack the inner ones on their own"
        );
        self.levels + 1
    }

    /// The selection of all bytes of this shape, from which a walk starts.
    pub const fn whole(&'static self) -> Selection {
        Selection { shape: self, steps: &[], order: ByteOrder::Inherited }
    }
}

/// A field, or the part of one that a view picks.
#[derive(Clone, Copy)]
pub struct Member {
    name: &'static str,
    offset: usize,
    selection: Selection,
    summary: Summary,
}

impl Member {
    /// A whole field, `offset` bytes into its struct.
    pub const fn new(name: &'static str, offset: usize, shape: &'static Shape) -> Self {
        let selection = Selection { shape, steps: &[], order: ByteOrder::Inherited };
        Self { name, offset, selection, summary: shape.summary }
    }

    /// The part of this field that `steps` lead to.
    #[track_caller]
    pub const fn narrow(self, steps: &'static [Step]) -> Self {
        let selection = Selection { steps, ..self.selection };
        Self { selection, summary: selection.summary(), ..self }
    }

    /// This field as part of a nested struct that names `order`. A view's path may pass through
    /// several such structs, and the derive calls this for the innermost first.
    #[track_caller]
    pub const fn within(mut self, order: ByteOrder) -> Self {
        self.selection.order = self.selection.order.within(order);
        Self { summary: self.summary.in_order(order), ..self }
    }

    /// The offset of the field in its struct.
    pub const fn offset(&self) -> usize {
        self.offset
    }

    /// What is selected of the field, without the byte order that it inherits from its struct.
    pub const fn selection(&self) -> Selection {
        self.selection
    }
}

/// The part of a shape that a view's path, such as `bodies[0..2].position`, selects.
///
/// A `const fn` can't allocate a smaller shape for that part. So this keeps the whole shape and the
/// steps of the path, and [`level`](Self::level) applies one step at a time.
#[derive(Clone, Copy)]
pub struct Selection {
    shape: &'static Shape,
    steps: &'static [Step],
    /// The order that holds around the shape.
    order: ByteOrder,
}

/// The outermost level of a selection.
pub enum Level {
    /// A number or another value that has no parts.
    Value(&'static Value),
    /// Some elements of an array. A single field that a path leads to counts as one element.
    Repeat(Repeat),
    /// The members of a struct or a tuple, in packed order.
    Fields(&'static [Member]),
}

/// Equally spaced copies of one selection.
pub struct Repeat {
    /// The offset of the first copy, in bytes.
    pub offset: usize,
    /// The number of copies.
    pub count: usize,
    /// The bytes from one copy to the next.
    pub stride: usize,
    /// What is selected of each copy.
    pub element: Selection,
}

impl Selection {
    /// The number of selected bytes.
    pub const fn packed_size(self) -> usize {
        self.summary().size
    }

    /// The outermost level, through which a walk reaches the inner ones.
    #[inline]
    #[track_caller]
    pub const fn level(self) -> Level {
        match (self.steps, &self.shape.kind) {
            ([step, rest @ ..], _) => Level::Repeat(step.take(Self { steps: rest, ..self })),
            ([], Kind::Value(value)) => Level::Value(value),
            ([], Kind::Fields(members)) => Level::Fields(members),
            ([], &Kind::Array { count, stride, element }) => {
                let element = Self { shape: element, steps: &[], order: self.inner_order() };
                Level::Repeat(Repeat { offset: 0, count, stride, element })
            }
        }
    }

    /// What is selected of one member of the outermost level, with the byte order that it inherits.
    #[inline]
    const fn member(self, member: &Member) -> Self {
        let order = member.selection.order.within(self.inner_order());
        Self { order, ..member.selection }
    }

    /// The order that holds inside the shape.
    #[inline]
    const fn inner_order(self) -> ByteOrder {
        self.shape.order.within(self.order)
    }

    #[track_caller]
    const fn summary(self) -> Summary {
        let [step, rest @ ..] = self.steps else {
            return self.shape.summary.in_order(self.order);
        };
        let Repeat { offset, count, stride, element } = step.take(Self { steps: rest, ..self });
        element.summary().repeated(offset, count, stride)
    }
}
