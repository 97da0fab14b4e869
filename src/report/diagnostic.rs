//! Errors and warnings, with their place and the source underlined.

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use super::text::{counted, excerpt};
use crate::engine::{Failure, FailureKind};
use crate::syntax::Problem;
use crate::term::{Place, Program, SourceId, Span, Term, TermId};

/// So many characters are shown on either side of the start of a span in a long line.
const CONTEXT: usize = 60;
const EXCERPT_WIDTH: usize = 44;

pub struct Diagnostic<'a> {
    program: &'a Program,
    level: Level<'static>,
    kind: Option<&'static str>,
    pub message: String,
    span: Option<Span>,
    /// Lines below the source, each with the word that introduces it.
    notes: Vec<(&'static str, String)>,
}

impl<'a> Diagnostic<'a> {
    pub fn error(problem: &Problem, program: &'a Program) -> Self {
        let notes = problem.hint.iter().map(|hint| ("hint", hint.clone())).collect();
        Self {
            program,
            level: Level::ERROR,
            kind: None,
            message: problem.message.clone(),
            span: problem.span,
            notes,
        }
    }

    pub fn warning(problem: &Problem, program: &'a Program) -> Self {
        Self { level: Level::WARNING, ..Self::error(problem, program) }
    }

    /// Underlines the innermost form that the user wrote, and lists the chain of demands.
    pub fn failure(failure: &Failure, program: &'a Program) -> Self {
        let chain =
            || failure.site.iter().chain(&failure.demands).chain(&failure.expression).copied();
        let underlined = chain().find(|&site| program.span(site).source != SourceId::PRELUDE);
        let mut notes = Vec::new();
        let mut last = None;
        for (link, site) in chain().enumerate() {
            let is_expression = link + 1 == chain().count() && failure.expression.is_some();
            if is_expression && failure.demands_omitted > 0 {
                notes
                    .push(("and by", counted(failure.demands_omitted as u64, "more waiting form")));
            }
            if last.replace(program.span(site)) == Some(program.span(site))
                || (link == 0 && Some(site) == underlined)
            {
                continue;
            }
            let word = match (link, is_expression) {
                (0, _) if failure.site.is_some() => "failed at",
                (0, _) => "stopped in",
                (_, true) => "while printing",
                (_, false) => "demanded by",
            };
            notes.push((word, describe(site, program)));
        }
        let of_call = failure
            .site
            .filter(|_| failure.kind == FailureKind::Type)
            .and_then(|site| call_hint(site, program));
        notes.extend(of_call.or(failure.hint.clone()).map(|hint| ("hint", hint)));
        let (message, span) = (failure.message.clone(), underlined.map(|site| program.span(site)));
        let mut diagnostic = Self {
            program,
            level: Level::ERROR,
            kind: Some(failure.kind.name()),
            message,
            span,
            notes,
        };
        if matches!(failure.kind, FailureKind::Interrupted | FailureKind::Output) {
            (diagnostic.kind, diagnostic.span, diagnostic.notes) = (None, None, Vec::new());
        }
        diagnostic
    }

    /// The name of the underlined source, and the place in it.
    pub fn place(&self) -> Option<(&str, Place)> {
        let (span, source) = self.span.map(|span| (span, self.program.source(span.source)))?;
        Some((&source.name, source.place(span.start)))
    }

    pub fn render(&self, colour: bool) -> String {
        let title = self.level.clone().primary_title(&self.message);
        let mut group = Group::with_title(match self.kind {
            Some(kind) => title.id(kind),
            None => title,
        });
        // The renderer counts the column in the text that it is given, which may be a cut line.
        let mut headings = [String::new(), String::new()];
        if let Some(span) = self.span {
            let source = self.program.source(span.source);
            let place = source.place(span.start);
            let line = source.line_range(place.line);
            let (before, after) =
                source.text[line.clone()].split_at(span.start as usize - line.start);
            let before = match before.char_indices().rev().nth(CONTEXT) {
                Some((cut, _)) => format!("...{}", &before[cut..]),
                None => before.into(),
            };
            let kept = after.char_indices().nth(2 * CONTEXT).map_or(after.len(), |(cut, _)| cut);
            let marked = before.len()..before.len() + kept.min(span.range().len());
            let text = before + &after[..kept] + if kept < after.len() { "..." } else { "" };
            let shown_column = text[..marked.start].chars().count() + 1;
            headings = [shown_column, place.column]
                .map(|column| format!("{}:{}:{column}\n", source.name, place.line));
            let snippet = Snippet::source(text)
                .path(&source.name)
                .line_start(place.line)
                .annotation(AnnotationKind::Primary.span(marked));
            group = group.element(snippet);
        }
        let notes =
            self.notes.iter().map(|(word, text)| Level::NOTE.with_name(*word).message(text));
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        let text = renderer.term_width(8 * CONTEXT).render(&[group.elements(notes)]);
        text.replacen(&headings[0], &headings[1], 1)
    }
}

/// What the text of a call shows about why it applied something that is no function.
fn call_hint(site: TermId, program: &Program) -> Option<String> {
    let Term::Apply(mut head, _) = program[site] else { return None };
    let mut taken = 0;
    while let Term::Apply(operator, _) = program[head]
        && program.span(head) == program.span(site)
    {
        (head, taken) = (operator, taken + 1);
    }
    let function = match &program[head] {
        Term::Quote(atom) if atom.is_number() => {
            return Some(
                "the operator comes first, as in (+ 1 2), and a list of data needs a quote: '(1 2)"
                    .into(),
            );
        }
        _ if taken == 0 => return None,
        Term::Defined(definition)
            if program[*definition].in_prelude && program[*definition].name.as_str() == "MAP" =>
        {
            return Some("MAP takes one list: for two, use zip-with".into());
        }
        Term::Defined(definition) => program[*definition].name.to_string(),
        _ => "the function".into(),
    };
    Some(format!(
        "{function} has its result after {}, but here it is given more",
        counted(taken, "operand")
    ))
}

/// `(car xs) in F, at file:3:7`
fn describe(site: TermId, program: &Program) -> String {
    let span = program.span(site);
    let text = excerpt(program.text(span), EXCERPT_WIDTH);
    let source = program.source(span.source);
    let place = source.place(span.start);
    match program.owner(site).map(|owner| &program[owner]) {
        Some(owner) if owner.in_prelude => format!("{text} in the prelude's {}", owner.name),
        Some(owner) => {
            format!("{text} in {}, at {}:{}:{}", owner.name, source.name, place.line, place.column)
        }
        None => format!("{text} at {}:{}:{}", source.name, place.line, place.column),
    }
}
