//! Reading the notation.

use core::num::IntErrorKind;
use core::str::FromStr;

use super::error::{Cause, ErrorAt, ParseTreeError};
use crate::error::TreeError;
use crate::tree::node::HEADER;
use crate::tree::{self, Builder, Kind, MAX_DEPTH, NodeId, Tree};

impl FromStr for Tree {
    type Err = ParseTreeError;

    /// Reads what `Display` writes. White space may stand between tokens, and a list may end with
    /// a comma.
    #[inline]
    fn from_str(text: &str) -> Result<Self, ParseTreeError> {
        let mut failure = None;
        let tree = tree::build(words_needed(text), |builder| {
            let root = Reader { text, at: 0 }.tree(builder);
            failure = root.err();
            root.unwrap_or(NodeId::EMPTY)
        });
        let failure = match (tree, failure) {
            (Ok(tree), None) => return Ok(tree),
            (_, Some(failure)) => failure,
            (Err(error), None) => ErrorAt { at: 0, cause: Cause::Tree(error) },
        };
        Err(ParseTreeError::new(text, failure))
    }
}

/// The words that the builder will need: each entry is stored on its stack, and again in its node.
#[inline]
fn words_needed(text: &str) -> usize {
    let words = text.bytes().map(|byte| match byte {
        b',' => 2,
        b'(' => HEADER,
        _ => 0,
    });
    words.fold(HEADER, usize::saturating_add)
}

/// A position in the text. A `strc` or an `idxbuc` is written as two lists but stored interleaved, so a
/// copy of the reader goes through the first list again while the original reads the second.
#[derive(Clone, Copy)]
struct Reader<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Reader<'a> {
    #[inline]
    fn tree(mut self, builder: &mut Builder<'_>) -> Result<NodeId, ErrorAt> {
        let root = self.node(builder, 1)?;
        if self.rest().is_empty() {
            Ok(root)
        } else {
            Err(self.error(Cause::Expected("nothing after the tree")))
        }
    }

    #[inline]
    fn node(&mut self, builder: &mut Builder<'_>, depth: usize) -> Result<NodeId, ErrorAt> {
        let start = self.token_start();
        let kind = self.kind()?;
        if depth > MAX_DEPTH {
            return Err(start.error(Cause::Tree(TreeError::TooDeep)));
        }
        self.expect('(')?;
        let count = self.size("a count")?;
        let node = match kind {
            Kind::Con => builder.con(count),
            _ => self.inner(builder, kind, count, depth)?,
        };
        self.expect(')')?;
        builder.error().map_or(Ok(node), |error| Err(start.error(Cause::Tree(error))))
    }

    /// What follows the count of a node other than `con`.
    #[inline]
    fn inner(
        &mut self,
        builder: &mut Builder<'_>,
        kind: Kind,
        count: u64,
        depth: usize,
    ) -> Result<NodeId, ErrorAt> {
        self.expect(',')?;
        let stride = if matches!(kind, Kind::Vec | Kind::VecBuc) { self.stride()? } else { 0 };
        let substride =
            if matches!(kind, Kind::VecBuc | Kind::IdxBuc) { self.stride()? } else { 0 };
        let mark = builder.mark();
        match kind {
            Kind::Con | Kind::Vec => {
                let child = self.node(builder, depth + 1)?;
                return Ok(builder.vec(count, stride, child));
            }
            Kind::Strc => {
                let mut indices = self.skip_indices(count)?;
                self.list("children", count, |reader| {
                    let child = reader.node(builder, depth + 1)?;
                    builder.push_child(indices.next_index(), child);
                    Ok(())
                })?;
                return Ok(builder.strc(mark));
            }
            Kind::Idx => {
                self.list("indices", count, |reader| reader.integer().map(|i| builder.push(i)))?;
            }
            Kind::VecBuc => self.buckets(builder, count, None)?,
            Kind::IdxBuc => {
                let indices = self.skip_indices(count)?;
                self.buckets(builder, count, Some(indices))?;
            }
        }
        self.expect(',')?;
        let child = self.node(builder, depth + 1)?;
        Ok(builder.close(kind, mark, [stride, substride], child))
    }

    #[inline]
    fn buckets(
        &mut self,
        builder: &mut Builder<'_>,
        count: u64,
        mut indices: Option<Self>,
    ) -> Result<(), ErrorAt> {
        self.list("bucket sizes", count, |reader| {
            if let Some(indices) = &mut indices {
                builder.push(indices.next_index());
            }
            builder.push(reader.size("a bucket size")?.cast_signed());
            Ok(())
        })
    }

    /// Checks a list of indices, and gives a reader for [`next_index`](Self::next_index).
    #[inline]
    fn skip_indices(&mut self, count: u64) -> Result<Self, ErrorAt> {
        let start = *self;
        self.list("indices", count, |reader| reader.integer().map(drop))?;
        self.expect(',')?;
        Ok(start)
    }

    /// The next entry of a checked list. Past its end the value is meaningless. That happens only if
    /// the second list is too long, which is then reported.
    #[inline]
    fn next_index(&mut self) -> i64 {
        if self.eat('<') || self.eat(',') { self.integer().unwrap_or(0) } else { 0 }
    }

    #[inline]
    fn list(
        &mut self,
        list: &'static str,
        count: u64,
        mut entry: impl FnMut(&mut Self) -> Result<(), ErrorAt>,
    ) -> Result<(), ErrorAt> {
        let start = self.token_start();
        self.expect('<')?;
        let mut given = 0;
        while !self.eat('>') {
            entry(self)?;
            given += 1;
            if !self.eat(',') && !self.rest().starts_with('>') {
                return Err(self.error(Cause::Expected("`,` or `>`")));
            }
        }
        if given == count {
            Ok(())
        } else {
            Err(start.error(Cause::WrongCount { list, count, given }))
        }
    }

    #[inline]
    fn kind(&mut self) -> Result<Kind, ErrorAt> {
        let word = self.word();
        let kind = match word {
            "con" => Kind::Con,
            "vec" => Kind::Vec,
            "idx" => Kind::Idx,
            "strc" => Kind::Strc,
            "vecbuc" => Kind::VecBuc,
            "idxbuc" => Kind::IdxBuc,
            _ => return Err(self.error(Cause::Expected("con, vec, idx, strc, vecbuc or idxbuc"))),
        };
        self.at += word.len();
        Ok(kind)
    }

    #[inline]
    fn stride(&mut self) -> Result<i64, ErrorAt> {
        let stride = self.integer()?;
        self.expect(',')?;
        Ok(stride)
    }

    #[inline]
    fn size(&mut self, what: &'static str) -> Result<u64, ErrorAt> {
        let start = self.token_start();
        u64::try_from(self.integer()?).map_err(|_| start.error(Cause::Negative(what)))
    }

    #[inline]
    fn integer(&mut self) -> Result<i64, ErrorAt> {
        let word = self.word();
        let value = word.parse::<i64>().map_err(|error| match error.kind() {
            IntErrorKind::PosOverflow | IntErrorKind::NegOverflow => self.error(Cause::OutOfRange),
            _ => self.error(Cause::Expected("an integer")),
        })?;
        self.at += word.len();
        Ok(value)
    }

    #[inline]
    fn expect(&mut self, sign: char) -> Result<(), ErrorAt> {
        if self.eat(sign) { Ok(()) } else { Err(self.error(Cause::ExpectedSign(sign))) }
    }

    #[inline]
    fn eat(&mut self, sign: char) -> bool {
        let is_next = self.rest().starts_with(sign);
        self.at += usize::from(is_next);
        is_next
    }

    /// The name or number that comes next, which is left unread.
    #[inline]
    fn word(&mut self) -> &'a str {
        let rest = self.rest();
        let end = rest.find(|c: char| !c.is_alphanumeric() && !matches!(c, '-' | '+' | '.' | '_'));
        &rest[..end.unwrap_or(rest.len())]
    }

    #[inline]
    fn token_start(&mut self) -> Self {
        self.rest();
        *self
    }

    /// Skips white space, and gives what is left.
    #[inline]
    fn rest(&mut self) -> &'a str {
        let rest = self.text[self.at..].trim_start();
        self.at = self.text.len() - rest.len();
        rest
    }

    #[inline]
    fn error(&self, cause: Cause) -> ErrorAt {
        ErrorAt { at: self.at, cause }
    }
}
