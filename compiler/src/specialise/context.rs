//! What a version of a loop or a function assumes, and the one place that limits versions.

use rpp_runtime::Types;

/// How one value is passed. Kinds differ only in what saves a test or a register.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Tags(Types),
    /// An integer from 0 to 2^64 - 1, as its bare bits.
    Unsigned,
}

impl Kind {
    pub const ANY: Self = Self::Tags(Types::ANY);

    pub fn of(types: Types) -> Self {
        if types.only().is_some() || types == Types::ARRAY { Self::Tags(types) } else { Self::ANY }
    }

    /// The tags of the parameter that carries it.
    pub fn tags(self) -> Types {
        match self {
            Self::Tags(types) => types,
            Self::Unsigned => Types::INT,
        }
    }

    /// Whether it has no reference to count.
    pub fn is_bare(self) -> bool {
        self.tags().within(Types::SCALAR)
    }

    /// The most exact kind that takes both.
    fn or(self, other: Self) -> Self {
        match (self, other) {
            (Self::Tags(mine), Self::Tags(theirs)) => Self::of(mine.or(theirs)),
            _ if self == other => self,
            _ => Self::ANY,
        }
    }
}

/// A kind for each value that a version starts with.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Context(pub Vec<Kind>);

impl Context {
    pub fn tags(&self) -> impl Iterator<Item = Types> {
        self.0.iter().map(|kind| kind.tags())
    }

    /// The fewer, the more exact.
    pub fn possibilities(&self) -> u32 {
        self.tags().map(Types::count).sum()
    }

    /// The nearest context that generic code can resume with.
    pub fn tagged(&self) -> Self {
        Self(
            self.0
                .iter()
                .map(|&kind| if kind == Kind::Unsigned { Kind::ANY } else { kind })
                .collect(),
        )
    }

    pub fn takes(&self, other: &Self) -> bool {
        self.or(other) == *self
    }

    fn or(&self, other: &Self) -> Self {
        Self(self.0.iter().zip(&other.0).map(|(&mine, &theirs)| mine.or(theirs)).collect())
    }

    /// The context to use in place of this one: one of those that exist, or a new one. Beyond
    /// `most`, new ones are ever wider, so that there are at most three more.
    pub fn limit<'a>(self, existing: impl Iterator<Item = &'a Self> + Clone, most: usize) -> Self {
        let count = existing.clone().count();
        if count < most {
            return self;
        }
        let fitting = existing.clone().filter(|context| context.takes(&self));
        match fitting.min_by_key(|context| (**context != self, context.possibilities())) {
            Some(context) => context.clone(),
            None if count <= most + 1 => existing.fold(self, |wide, context| wide.or(context)),
            None => Self(vec![Kind::ANY; self.0.len()]),
        }
    }
}

#[cfg(test)]
#[test]
fn versions_are_limited_and_always_fit() {
    let kinds =
        Vec::from_iter(Types::ANY.tags().map(Types::of).map(Kind::of).chain([Kind::Unsigned]));
    let mut existing: Vec<Context> = Vec::new();
    for (&first, &second) in kinds.iter().flat_map(|first| kinds.iter().map(move |k| (first, k))) {
        let wanted = Context(vec![first, second]);
        let chosen = wanted.clone().limit(existing.iter(), 4);
        assert!(chosen.takes(&wanted));
        if !existing.contains(&chosen) {
            existing.push(chosen);
        }
    }
    assert!((5..=7).contains(&existing.len()));
}
