//! A derivation's lines as a document for pdflatex, with standard packages only.
//!
//! Each line is a box of its own, so a derivation of any length breaks across pages. The output is
//! ASCII, and every character of the user's goes through `escaped`, so it stays text.

use std::fmt::Write;

use unicode_normalization::UnicodeNormalization;

use super::{Strip, strips};
use crate::semantics::{Edge, Line, Phrase, Style};

/// About as many characters as fit across the page.
pub const WIDTH: usize = 110;

pub const PREAMBLE: &str = r"\documentclass{article}
\usepackage[a4paper,margin=2cm]{geometry}
\usepackage{graphicx}
% To put the derivation in another document, copy these definitions and the derivation environment.
\newsavebox\derivationleft
\newsavebox\derivationright
\newenvironment{derivation}{\par\small\frenchspacing\parindent0pt\parskip0pt\offinterlineskip}{\par}
\newcommand\derivationline[2][]{%
  \sbox\derivationleft{\rule[-.9ex]{0pt}{3.1ex}#1}\sbox\derivationright{#2}%
  \mbox{\usebox\derivationleft
    \ifdim\wd\derivationright>\dimexpr\linewidth-\wd\derivationleft\relax
      \resizebox{\dimexpr\linewidth-\wd\derivationleft\relax}{\height}{\usebox\derivationright}%
    \else\usebox\derivationright\fi}\par}
\newcommand\derivationrow[4]{%
  \derivationline[{\makebox[2.5em][r]{#1}\ \makebox[6.5em][l]{\textit{#2}}#3}]{#4}}
\newcommand\premisemid{\makebox[.8em][l]{\rule[-.9ex]{.4pt}{3.1ex}}}
\newcommand\premisetop{\makebox[.8em][l]{\rule[-.9ex]{.4pt}{2.8ex}\rule[1.8ex]{.35em}{.1ex}}}
\newcommand\premiseend{\makebox[.8em][l]{\rule[-.6ex]{.4pt}{2.8ex}\rule[-.6ex]{.35em}{.1ex}}}
\newcommand\premiseone{\makebox[.8em][l]{\rule[-.6ex]{.4pt}{2.5ex}%
  \rlap{\rule[1.8ex]{.35em}{.1ex}}\rule[-.6ex]{.35em}{.1ex}}}
\begin{document}
\begin{derivation}
";

pub const ENDING: &str = "\\end{derivation}\n\\end{document}\n";

pub fn line(line: &Line, width: usize) -> String {
    let plain = |phrase: &Phrase, font: &str| -> String {
        let boxed = |part| format!("\\derivationline{{{font}{}}}\n", typeset(part));
        phrase.wrapped(width).iter().map(boxed).collect()
    };
    match line {
        Line::Blank => "\\medskip\n".into(),
        Line::Heading(phrase) => plain(phrase, "\\bfseries "),
        Line::Note(phrase) => plain(phrase, ""),
        Line::Row(row) => strips(row, width).iter().map(strip).collect(),
    }
}

fn strip(Strip { step, label, hidden, brackets, phrase }: &Strip) -> String {
    let bracket = |edge: &Edge| match (edge.opens, edge.closes) {
        (true, true) => "\\premiseone",
        (true, false) => "\\premisetop",
        (false, true) => "\\premiseend",
        (false, false) => "\\premisemid",
    };
    let brackets: String = brackets.iter().map(bracket).collect();
    let [label, hidden] = [label, hidden].map(|text| escaped(text, Style::Prose));
    format!("\\derivationrow{{{step}}}{{{label}}}{{{hidden}{brackets}}}{{{}}}\n", typeset(phrase))
}

fn typeset(phrase: &Phrase) -> String {
    let run = |(style, text): (Style, String)| {
        let text = escaped(&text, style);
        match style {
            Style::Sign | Style::Gap | Style::Prose => text,
            Style::Keyword => format!("\\textbf{{{text}}}"),
            Style::Name => format!("\\textit{{{text}}}"),
            Style::Literal => format!("\\texttt{{{text}}}"),
            Style::Index => format!("\\underline{{{text}}}"),
            Style::Below => format!("$_{{{text}}}$"),
            Style::Above => format!("\\textsuperscript{{\\textit{{{text}}}}}"),
        }
    };
    phrase.runs().map(run).collect()
}

fn escaped(text: &str, style: Style) -> String {
    let mut latex = String::new();
    for c in text.chars() {
        // Writing to a string cannot fail.
        let _ = match c {
            'a'..='z' | 'A'..='Z' | '0'..='9' | '(' | ')' | '[' | ']' | '.' | ',' | ':' | ';' => {
                write!(latex, "{c}")
            }
            ' ' => write!(latex, "\\ "),
            '+' | '-' | '*' | '/' | '=' | '<' | '>' if style == Style::Sign => {
                write!(latex, "${c}$")
            }
            '{' | '}' if style == Style::Sign => write!(latex, "$\\{c}$"),
            // The braces keep it out of any ligature.
            '-' | '+' | '*' | '/' | '=' | '?' | '!' | '@' => write!(latex, "{c}{{}}"),
            '\'' if style == Style::Prose => write!(latex, "'{{}}"),
            // Only the typewriter font has all of ASCII in its own place.
            _ if c.is_ascii_graphic() => {
                write!(latex, "{{\\normalfont\\ttfamily\\char{}}}", c as u8)
            }
            _ if let Some(command) = symbol(c) => write!(latex, "${command}$"),
            _ if let Some(accented) = accented(c) => write!(latex, "{accented}"),
            _ => write!(latex, "{{\\normalfont\\ttfamily\\scriptsize[U+{:04X}]}}", c as u32),
        };
    }
    latex
}

fn symbol(c: char) -> Option<&'static str> {
    const SIGNS: &str = r"↦\mapsto →\rightarrow ↓\downarrow ⇓\Downarrow ≡\equiv ⊥\bot ·\cdot …\ldots
        ⋯\cdots ⋮\smash{\vdots} ⟨\langle ⟩\rangle §\S ¹{}^1 ²{}^2 ₀{}_0 ₁{}_1 ₂{}_2 ₃{}_3 ₄{}_4 ₅{}_5
        ₆{}_6 ₇{}_7 ₈{}_8 ₉{}_9";
    const GREEK: &str = r"α\alpha β\beta γ\gamma δ\delta ε\epsilon ζ\zeta η\eta θ\theta ι\iota κ\kappa
        λ\lambda μ\mu ν\nu ξ\xi π\pi ρ\rho σ\sigma ς\varsigma τ\tau υ\upsilon φ\varphi χ\chi ψ\psi
        ω\omega Γ\Gamma Δ\Delta Θ\Theta Λ\Lambda Ξ\Xi Π\Pi Σ\Sigma Υ\Upsilon Φ\Phi Ψ\Psi Ω\Omega";
    let mut entries = SIGNS.split_whitespace().chain(GREEK.split_whitespace());
    entries.find_map(|entry| entry.strip_prefix(c))
}

/// A Latin letter with one accent that every font of TeX's has.
fn accented(c: char) -> Option<String> {
    let [letter, accent] = std::iter::once(c).nfd().collect::<Vec<_>>()[..] else { return None };
    let command = match accent {
        '\u{300}' => '`',
        '\u{301}' => '\'',
        '\u{302}' => '^',
        '\u{303}' => '~',
        '\u{308}' => '"',
        '\u{30C}' => 'v',
        '\u{327}' => 'c',
        _ => return None,
    };
    letter.is_ascii_alphabetic().then(|| format!("\\{command}{{{letter}}}"))
}
