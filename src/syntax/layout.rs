//! Breaks s-expressions into indented lines, in linear time and with no recursion.

use unicode_width::UnicodeWidthStr;

const LINE_WIDTH: usize = 80;
/// Indenting without bound would make the text of a deep nest quadratic in size.
const DEEPEST_INDENT: usize = 48;

pub enum Token {
    Open,
    Close,
    Word(String),
}

/// A list that is being written.
struct Open {
    indent: usize,
    fits: bool,
    /// Its head is a word, so its first operand stays beside that.
    is_form: bool,
    items: usize,
    after_word: bool,
}

/// The text, with each outermost expression starting a line, and its greatest depth.
pub fn lay_out(tokens: &[Token]) -> (String, usize) {
    let widths = widths(tokens);
    let (mut text, mut column, mut deepest) = (String::new(), 0, 0);
    let mut open: Vec<Open> = Vec::new();
    for (token, &width) in tokens.iter().zip(&widths) {
        let is_word = matches!(token, Token::Word(_));
        if let Some(list) = open.last_mut().filter(|_| !matches!(token, Token::Close)) {
            let has_room = column + width < LINE_WIDTH;
            let stays = match list.items {
                1 if list.is_form => has_room || is_word || column < DEEPEST_INDENT / 2,
                _ => list.fits || (is_word && list.after_word && has_room),
            };
            if list.items == 0 {
                list.is_form = is_word;
                list.indent += usize::from(is_word);
            } else if stays {
                text.push(' ');
                column += 1;
            } else {
                column = list.indent.min(DEEPEST_INDENT);
                text += &format!("\n{:column$}", "");
            }
            (list.items, list.after_word) = (list.items + 1, is_word);
        }
        let written = match token {
            Token::Word(word) => word,
            Token::Open => {
                let fits = column + width <= LINE_WIDTH;
                open.push(Open {
                    indent: column + 1,
                    fits,
                    is_form: false,
                    items: 0,
                    after_word: false,
                });
                "("
            }
            Token::Close => {
                open.pop();
                ")"
            }
        };
        text += written;
        (column, deepest) = (column + written.width(), deepest.max(open.len()));
        if open.is_empty() {
            text.push('\n');
            column = 0;
        }
    }
    (text, deepest)
}

/// For each token, the width of the expression that it starts if that is on one line.
fn widths(tokens: &[Token]) -> Vec<usize> {
    let mut widths = vec![0; tokens.len()];
    let (mut open, mut position) = (Vec::new(), 0);
    for (at, token) in tokens.iter().enumerate() {
        match token {
            Token::Word(word) => {
                widths[at] = word.width();
                position += widths[at] + 1;
            }
            Token::Open => {
                open.push((at, position));
                position += 1;
            }
            Token::Close => {
                let (opener, start) = open.pop().expect("brackets pair up");
                widths[opener] = position - start;
                position += 1;
            }
        }
    }
    widths
}
