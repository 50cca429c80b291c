//! Operators, and how tightly they bind.

/// A `UnaryOperator` stands before or after one operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOperator {
    Plus,
    Negate,
    Not,
    BitNot,
    Increment,
    Decrement,
}

/// A `BinaryOperator` stands between two operands, and assigns to neither.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryOperator {
    Or,
    Xor,
    And,
    BitOr,
    BitXor,
    BitAnd,
    Equal,
    NotEqual,
    Less,
    Greater,
    LessOrEqual,
    GreaterOrEqual,
    ShiftLeft,
    ShiftRight,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

impl UnaryOperator {
    /// Gives the operator that is written `text`.
    pub fn spelled(text: &str) -> Option<Self> {
        Some(match text {
            "+" => Self::Plus,
            "-" => Self::Negate,
            "!" => Self::Not,
            "~" => Self::BitNot,
            "++" => Self::Increment,
            "--" => Self::Decrement,
            _ => return None,
        })
    }

    /// Says whether the operator changes its operand.
    pub fn assigns(self) -> bool {
        matches!(self, Self::Increment | Self::Decrement)
    }
}

impl BinaryOperator {
    /// Gives the operator that is written `text`.
    pub fn spelled(text: &str) -> Option<Self> {
        Some(match text {
            "||" => Self::Or,
            "^^" => Self::Xor,
            "&&" => Self::And,
            "|" => Self::BitOr,
            "^" => Self::BitXor,
            "&" => Self::BitAnd,
            "==" => Self::Equal,
            "!=" => Self::NotEqual,
            "<" => Self::Less,
            ">" => Self::Greater,
            "<=" => Self::LessOrEqual,
            ">=" => Self::GreaterOrEqual,
            "<<" => Self::ShiftLeft,
            ">>" => Self::ShiftRight,
            "+" => Self::Add,
            "-" => Self::Subtract,
            "*" => Self::Multiply,
            "/" => Self::Divide,
            "%" => Self::Remainder,
            _ => return None,
        })
    }

    /// Gives the operator of a compound assignment, such as the `+` of `+=`.
    pub fn of_assignment(text: &str) -> Option<Self> {
        let operator = Self::spelled(text.strip_suffix('=')?)?;
        (!operator.is_comparison()).then_some(operator)
    }

    /// Gives a number that is higher for an operator that binds more tightly.
    pub fn precedence(self) -> u8 {
        match self {
            Self::Or => 1,
            Self::Xor => 2,
            Self::And => 3,
            Self::BitOr => 4,
            Self::BitXor => 5,
            Self::BitAnd => 6,
            Self::Equal | Self::NotEqual => 7,
            Self::Less | Self::Greater | Self::LessOrEqual | Self::GreaterOrEqual => 8,
            Self::ShiftLeft | Self::ShiftRight => 9,
            Self::Add | Self::Subtract => 10,
            Self::Multiply | Self::Divide | Self::Remainder => 11,
        }
    }

    /// Says whether the operator tests order or equality.
    pub fn is_comparison(self) -> bool {
        self.compare(0, 0).is_some()
    }

    /// Says whether the operator takes two bools.
    pub fn is_logical(self) -> bool {
        matches!(self, Self::Or | Self::Xor | Self::And)
    }

    /// Gives the outcome, if this is a comparison.
    pub fn compare<T: PartialOrd>(self, left: T, right: T) -> Option<bool> {
        Some(match self {
            Self::Equal => left == right,
            Self::NotEqual => left != right,
            Self::Less => left < right,
            Self::Greater => left > right,
            Self::LessOrEqual => left <= right,
            Self::GreaterOrEqual => left >= right,
            _ => return None,
        })
    }

    /// Gives the result for two integers, to be cut to 32 bits. `None` for a division by zero.
    pub fn on_integers(self, left: i64, right: i64) -> Option<i64> {
        Some(match self {
            Self::Or => i64::from(left != 0 || right != 0),
            Self::Xor => i64::from((left != 0) != (right != 0)),
            Self::And => i64::from(left != 0 && right != 0),
            Self::BitOr => left | right,
            Self::BitXor => left ^ right,
            Self::BitAnd => left & right,
            Self::ShiftLeft => left << (right & 31),
            Self::ShiftRight => left >> (right & 31),
            Self::Add => left.wrapping_add(right),
            Self::Subtract => left.wrapping_sub(right),
            Self::Multiply => left.wrapping_mul(right),
            Self::Divide => left.checked_div(right)?,
            Self::Remainder => left.checked_rem(right)?,
            comparison => i64::from(comparison.compare(left, right)?),
        })
    }
}
