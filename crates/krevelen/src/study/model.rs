//! The text of `--model`, such as `site * crop + DOC`, as terms of the metadata's columns.

use std::iter::Peekable;
use std::vec::IntoIter;

use crate::error::{Error, Result};

const OPERATORS: [char; 5] = ['+', '*', ':', '(', ')'];
/// A longer model is a slip, and its products would have no end.
const MOST_TERMS: usize = 64;

/// A column in the model.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Variable {
    pub column: usize,
    /// Whether `factor(...)` makes levels of its numbers.
    pub is_factor: bool,
}

/// A model's variables, and those of each term: the main effects first.
#[derive(Debug, Default)]
pub(crate) struct Model {
    pub variables: Vec<Variable>,
    pub terms: Vec<Vec<usize>>,
}

#[derive(Debug, PartialEq)]
enum Token {
    Name(Variable),
    Operator(char),
}

type Tokens = Peekable<IntoIter<Token>>;
type Terms = Vec<Vec<usize>>;

fn wrong() -> Error {
    Error::Usage("write columns joined by +, * or :, as in \"site * crop + DOC\"".into())
}

/// The name that some text starts with, and the rest. A column's own name may hold operators, as `DOC (mg/L)` does.
fn split_name<'a>(text: &'a str, names: &[&str]) -> (&'a str, &'a str) {
    let ends_there = |name: &&&str| {
        let rest = text.strip_prefix(**name).map(str::trim_start);
        !name.is_empty() && rest.is_some_and(|rest| rest.is_empty() || rest.starts_with(['+', '*', ':', ')']))
    };
    let longest = names.iter().filter(ends_there).map(|name| name.len()).max();
    text.split_at(longest.or(text.find(OPERATORS)).unwrap_or(text.len()))
}

fn tokens(text: &str, names: &[&str], find: impl Fn(&str) -> Result<usize>) -> Result<Tokens> {
    let text = text.replace('`', "");
    let (mut tokens, mut rest) = (Vec::new(), text.trim().trim_start_matches('~').trim_start());
    while let Some(first) = rest.chars().next() {
        let inner = rest.strip_prefix("factor(").map(str::trim_start);
        let (name, after) = split_name(inner.unwrap_or(rest), names);
        rest = if name.is_empty() && inner.is_none() {
            tokens.push(Token::Operator(first));
            &rest[1..]
        } else {
            tokens.push(Token::Name(Variable { column: find(name.trim())?, is_factor: inner.is_some() }));
            if inner.is_some() { after.trim_start().strip_prefix(')').ok_or_else(wrong)? } else { after }
        }
        .trim_start();
    }
    Ok(tokens.into_iter().peekable())
}

/// Each term of one side with each of the other.
fn crossed(left: &Terms, right: &Terms) -> Terms {
    let joined = |a: &Vec<usize>, b: &Vec<usize>| {
        let mut term = [&a[..], b].concat();
        term.sort_unstable();
        term.dedup();
        term
    };
    left.iter().flat_map(|a| right.iter().map(move |b| joined(a, b))).collect()
}

impl Model {
    /// As in R, `a * b` is `a + b + a:b`, and `:` binds most tightly. `find` gives the place of a column among `names`.
    pub fn parse(text: &str, names: &[&str], find: impl Fn(&str) -> Result<usize>) -> Result<Self> {
        let (mut model, mut tokens) = (Self::default(), tokens(text, names, find)?);
        if tokens.len() > 4 * MOST_TERMS {
            return Err(wrong());
        }
        model.terms = model.joined_by(&['+', '*', ':'], &mut tokens)?;
        model.terms.sort_by_key(Vec::len);
        tokens.next().map_or(Ok(model), |_| Err(wrong()))
    }

    /// Parts that the first of some operators joins. Each part may hold the others.
    fn joined_by(&mut self, operators: &[char], tokens: &mut Tokens) -> Result<Terms> {
        let Some((operator, tighter)) = operators.split_first() else { return self.single(tokens) };
        let mut terms = self.joined_by(tighter, tokens)?;
        while tokens.next_if_eq(&Token::Operator(*operator)).is_some() {
            let next = self.joined_by(tighter, tokens)?;
            let all = match operator {
                '+' => [terms, next].concat(),
                '*' => [terms.clone(), next.clone(), crossed(&terms, &next)].concat(),
                _ => crossed(&terms, &next),
            };
            terms = (0..all.len()).filter(|at| !all[..*at].contains(&all[*at])).map(|at| all[at].clone()).collect();
            if terms.len() > MOST_TERMS {
                return Err(Error::Usage(format!("it has more than {MOST_TERMS} terms")));
            }
        }
        Ok(terms)
    }

    fn single(&mut self, tokens: &mut Tokens) -> Result<Terms> {
        match tokens.next() {
            Some(Token::Name(named)) => {
                let known = self.variables.iter().position(|own| own.column == named.column);
                let place = known.unwrap_or(self.variables.len());
                self.variables.extend(known.is_none().then_some(named));
                self.variables[place].is_factor |= named.is_factor;
                Ok(vec![vec![place]])
            }
            Some(Token::Operator('(')) => {
                let terms = self.joined_by(&['+', '*', ':'], tokens)?;
                tokens.next_if_eq(&Token::Operator(')')).map(|_| terms).ok_or_else(wrong)
            }
            _ => Err(wrong()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parsed(text: &str) -> Result<Model> {
        let names = ["a", "b", "c", "DOC (mg/L)"];
        Model::parse(text, &names, |name| names.iter().position(|own| *own == name).ok_or_else(wrong))
    }

    #[test]
    fn terms_are_those_of_r() {
        assert_eq!(parsed("~ a * b + c").unwrap().terms, [vec![0], vec![1], vec![2], vec![0, 1]]);
        assert_eq!(parsed("(a + b)*c").unwrap().terms, [vec![0], vec![1], vec![2], vec![0, 2], vec![1, 2]]);
        assert_eq!(parsed("a + a:b + b:a").unwrap().terms, [vec![0], vec![0, 1]]);
        let variables = parsed("DOC (mg/L) + factor(b)").unwrap().variables;
        assert_eq!(variables, [Variable { column: 3, is_factor: false }, Variable { column: 1, is_factor: true }]);
        assert!(["", "a +", "a * * b", "(a + b", "a)", "factor(a", "d"].iter().all(|text| parsed(text).is_err()));
    }
}
