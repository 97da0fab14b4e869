//! Shows a value without forcing it: `(0 1 2 . _)`.

use crate::atom::Atom;

/// What can be seen of an expression at no cost. `R` is the engine's reference to one.
pub enum Glimpse<R> {
    Atom(Atom),
    Pair(R, R),
    Function,
    Unevaluated,
}

/// Writes about `width` characters and then `...`, which also makes it safe on a cycle.
pub fn preview<R>(root: R, width: usize, glimpse: impl Fn(&R) -> Glimpse<R>) -> String {
    let mut text = String::new();
    let mut rests = Vec::new();
    let mut next = glimpse(&root);
    loop {
        // Every open list will need its closing bracket.
        if text.len() + rests.len() >= width {
            return text + "..." + &")".repeat(rests.len());
        }
        match next {
            Glimpse::Pair(car, cdr) => {
                text.push('(');
                rests.push(cdr);
                next = glimpse(&car);
                continue;
            }
            leaf => text += &leaf_text(&leaf, width),
        }
        loop {
            let Some(rest) = rests.pop() else { return text };
            match glimpse(&rest) {
                Glimpse::Pair(car, cdr) => {
                    text.push(' ');
                    rests.push(cdr);
                    next = glimpse(&car);
                    break;
                }
                Glimpse::Atom(atom) if atom.is_nil() => text.push(')'),
                leaf => text += &format!(" . {})", leaf_text(&leaf, width)),
            }
        }
    }
}

fn leaf_text<R>(leaf: &Glimpse<R>, width: usize) -> String {
    match leaf {
        // Finding the first digits of a huge number takes as long as finding them all.
        Glimpse::Atom(atom) if atom.is_number() && atom.heap_bytes() > 1 << 16 => {
            "#<a very large number>".into()
        }
        Glimpse::Atom(atom) => {
            let text = atom.to_string();
            match text.char_indices().nth(width) {
                Some((cut, _)) => format!("{}...", &text[..cut]),
                None => text,
            }
        }
        Glimpse::Function => "#<function>".into(),
        Glimpse::Pair(..) | Glimpse::Unevaluated => "_".into(),
    }
}
