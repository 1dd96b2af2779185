//! Formulas.

/// A row of atoms. Whatever came from a user is a leaf that each renderer escapes.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Math(pub Vec<Atom>);

#[derive(Clone, Debug, PartialEq)]
pub enum Atom {
    /// A letter or a word, in italics.
    Italic(String),
    /// Digits, the name of a function, or any other text.
    Upright(String),
    /// An operator, a relation, a bracket or a mark, which gets the space that such a sign has.
    Sign(char),
    Space,
    /// A script on the atom before it.
    Sub(Math),
    Sup(Math),
    /// A combining mark, such as a hat or a bar, over a formula.
    Accent(char, Math),
    Fraction(Math, Math),
    Root(Math),
    /// An arrow to the right, under its label.
    Arrow(Math),
    /// Lines of cells, set one under another.
    Rows(Vec<Vec<Math>>),
}

/// How much room a sign wants round it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Spacing {
    None,
    After,
    Operator,
    Relation,
}

impl Spacing {
    pub fn of(sign: char) -> Self {
        match sign {
            ',' | ';' => Self::After,
            _ if "+−∪∩∖×⋅∘∧∨⊕".contains(sign) => Self::Operator,
            _ if "=≠<>≤≥∈∉⊆⊇⊂⊊⊈≡≢≈∼→↦⇒⇔⟺⟹⊢∣:".contains(sign) => {
                Self::Relation
            }
            _ => Self::None,
        }
    }
}

impl Math {
    pub fn upright(text: impl Into<String>) -> Self {
        Atom::Upright(text.into()).into()
    }

    pub fn sign(sign: char) -> Self {
        Atom::Sign(sign).into()
    }

    pub fn then(mut self, more: impl Into<Math>) -> Self {
        self.0.extend(more.into().0);
        self
    }

    pub fn joined(parts: impl IntoIterator<Item = Math>, separator: char) -> Self {
        let joined =
            parts.into_iter().reduce(|all, next| all.then(Atom::Sign(separator)).then(next));
        joined.unwrap_or_default()
    }

    pub fn between(self, open: char, close: char) -> Self {
        Self::sign(open).then(self).then(Atom::Sign(close))
    }

    pub fn set(members: impl IntoIterator<Item = Math>) -> Self {
        let members = Self::joined(members, ',');
        if members.0.is_empty() { Self::sign('∅') } else { members.between('{', '}') }
    }

    pub fn tuple(parts: impl IntoIterator<Item = Math>) -> Self {
        Self::joined(parts, ',').between('(', ')')
    }
}

impl From<Atom> for Math {
    fn from(atom: Atom) -> Self {
        Self(vec![atom])
    }
}

impl FromIterator<Math> for Math {
    fn from_iter<I: IntoIterator<Item = Math>>(parts: I) -> Self {
        Self(parts.into_iter().flat_map(|part| part.0).collect())
    }
}
