//! The one tree. All three languages lower to it, and every tree can be printed as Ser.

use std::rc::Rc;

use super::Span;
use crate::budget::with_stack;
use crate::number::Number;

/// No tree from a parser is much deeper than this.
pub const MAX_DEPTH: usize = 10_000;

#[derive(Clone, Debug, Default)]
pub struct Program {
    pub statements: Vec<Node>,
    /// In the order of the text. Only the printer looks at them.
    pub comments: Vec<Comment>,
}

#[derive(Clone, Debug)]
pub struct Comment {
    pub text: String,
    pub span: Span,
    /// Whether code stands before it on its line.
    pub trailing: bool,
}

/// An expression or a statement. Equality ignores spans.
#[derive(Debug)]
pub struct Node {
    pub kind: NodeKind,
    pub span: Span,
}

/// A name where it is declared. Equality ignores the span.
#[derive(Clone, Debug)]
pub struct Name {
    pub text: Rc<str>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum NodeKind {
    /// Exact and never negative: `0.1` is 1/10.
    Number(Number),
    Text(Rc<str>),
    Bool(bool),
    Name(Rc<str>),
    /// `%`: the value of the last top-level statement that had one, assignments included.
    Last,
    List(Vec<Node>),

    /// `a - b + c`: two or more terms, of which the first is never inverted.
    Sum(Vec<Operand>),
    /// `a / b * c`: two or more factors, of which the first is never inverted.
    Product(Vec<Operand>),
    Negate(Box<Node>),
    Power(Box<Node>, Box<Node>),
    Factorial(Box<Node>),
    DoubleFactorial(Box<Node>),
    Range(Box<Node>, Box<Node>),
    /// Also the `k = a..b` of `sum(e, k = a..b)` and the `t = v` of `subs(e, t = v)`.
    Compare(Comparison, Box<Node>, Box<Node>),
    /// `k in list`, which occurs only as an argument of a call.
    In(Name, Box<Node>),
    Not(Box<Node>),
    And(Vec<Node>),
    Or(Vec<Node>),

    Call(Box<Node>, Vec<Node>),
    /// `a[i]`, `m[i, j]`, `a[i..j]`.
    Index(Box<Node>, Vec<Node>),
    /// Its parameters are never [`Parameter::Value`].
    Lambda(Vec<Parameter>, Box<Node>),
    /// Conditions with their results, then the `else`. Without one, the value is nothing.
    If(Vec<(Node, Node)>, Option<Box<Node>>),
    Block(Vec<Node>),
    For(Box<For>),
    While(Box<Node>, Box<Node>),
    Return(Option<Box<Node>>),
    Break,
    Continue,

    /// The target is a `Name`, an `Index` of a target, or a `List` of targets: `[a, b] := [b, a + b]`.
    /// A top-level assignment prints nothing, but it has the assigned value.
    Assign(Box<Node>, Box<Node>),
    Define(Box<Definition>),
    /// `series A := e, B(n) := f in x`: the equations, then the variable.
    Series(Vec<Definition>, Option<Name>),
    /// `symbol t, q` assigns each name its own symbol.
    Symbols(Vec<Name>),
    /// `global a, b`: in this function the names are not local, but mean what they do around it.
    Global(Vec<Name>),
    UseModule(Name),
    UseFile(Rc<str>),
}

/// A term that is added or subtracted, or a factor that multiplies or divides.
#[derive(Clone, Debug, PartialEq)]
pub struct Operand {
    pub inverted: bool,
    pub node: Node,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

/// `for k = a..b by step { }` or `for v in list { }`. The upper bound may be `inf`.
#[derive(Clone, Debug, PartialEq)]
pub struct For {
    pub variable: Name,
    /// A `Range`, or anything that gives a list.
    pub over: Node,
    /// Only with a `Range`. A negative step counts down.
    pub step: Option<Node>,
    pub body: Node,
}

/// `f(n, k) := body`, a base case such as `f(n, 0) := 1`, or one equation of a `series`.
#[derive(Clone, Debug, PartialEq)]
pub struct Definition {
    pub name: Name,
    /// Empty for `f() := e` and for `series A := e`.
    pub parameters: Vec<Parameter>,
    pub body: Node,
    pub memory: Memory,
    /// The `##` lines just above it, without their marks.
    pub doc: Option<Rc<str>>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Parameter {
    Required(Name),
    /// `digits = 10`; only optional and rest parameters follow.
    Optional(Name, Node),
    /// `...rest`: a list of the remaining arguments; always last.
    Rest(Name),
    /// Anything but a bare name; a name in brackets too. It makes the definition a base case, and is evaluated
    /// when that is defined.
    Value(Node),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Memory {
    /// Memoised if pure and recursive.
    Automatic,
    /// `remember f(n) := e`.
    Remember,
    /// `remember forever f(n) := e`: values outlive changes to what they were computed from, as in Maple and Maxima.
    Forever,
}

impl Node {
    pub fn new(kind: NodeKind, span: Span) -> Self {
        Self { kind, span }
    }

    pub fn into_kind(mut self) -> NodeKind {
        std::mem::replace(&mut self.kind, NodeKind::Last)
    }

    pub fn as_name(&self) -> Option<&Rc<str>> {
        if let NodeKind::Name(name) = &self.kind { Some(name) } else { None }
    }
}

impl Definition {
    /// Whether it holds for all arguments, unlike a base case.
    pub(super) fn is_rule(&self) -> bool {
        self.parameters.iter().all(|parameter| parameter.name().is_some())
    }
}

impl Parameter {
    pub fn name(&self) -> Option<&Name> {
        match self {
            Self::Required(name) | Self::Optional(name, _) | Self::Rest(name) => Some(name),
            Self::Value(_) => None,
        }
    }

    pub(super) fn may_precede(&self, next: &Self) -> bool {
        match self {
            Self::Rest(_) => false,
            Self::Optional(..) => matches!(next, Self::Optional(..) | Self::Rest(_)),
            _ => true,
        }
    }
}

impl Comparison {
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Equal => "=",
            Self::NotEqual => "<>",
            Self::Less => "<",
            Self::LessOrEqual => "<=",
            Self::Greater => ">",
            Self::GreaterOrEqual => ">=",
        }
    }
}

/// Writes the walk over a node's children once, for shared and for exclusive references.
macro_rules! children {
    ($method:ident, $iter:ident $(, $mutable:tt)?) => {
        /// Visits the nodes directly below this one, in the order of the text.
        pub fn $method<'a>(&'a $($mutable)? self, visit: &mut dyn FnMut(&'a $($mutable)? Node)) {
            let defaults = |parameters: &'a $($mutable)? [Parameter], visit: &mut dyn FnMut(&'a $($mutable)? Node)| {
                for parameter in parameters {
                    if let Parameter::Optional(_, node) | Parameter::Value(node) = parameter {
                        visit(node);
                    }
                }
            };
            with_stack(|| match &$($mutable)? self.kind {
                NodeKind::Number(_) | NodeKind::Text(_) | NodeKind::Bool(_) | NodeKind::Name(_) | NodeKind::Last => {}
                NodeKind::Break | NodeKind::Continue | NodeKind::Return(None) => {}
                NodeKind::Symbols(_) | NodeKind::Global(_) | NodeKind::UseModule(_) | NodeKind::UseFile(_) => {}
                NodeKind::List(nodes) | NodeKind::And(nodes) | NodeKind::Or(nodes) | NodeKind::Block(nodes) => {
                    nodes.$iter().for_each(visit)
                }
                NodeKind::Sum(operands) | NodeKind::Product(operands) => {
                    operands.$iter().for_each(|operand| visit(&$($mutable)? operand.node))
                }
                NodeKind::Negate(a) | NodeKind::Factorial(a) | NodeKind::DoubleFactorial(a) | NodeKind::Not(a) => visit(a),
                NodeKind::In(_, a) | NodeKind::Return(Some(a)) => visit(a),
                NodeKind::Power(a, b) | NodeKind::Range(a, b) | NodeKind::Compare(_, a, b) | NodeKind::While(a, b) | NodeKind::Assign(a, b) => {
                    visit(a);
                    visit(b);
                }
                NodeKind::Call(head, arguments) | NodeKind::Index(head, arguments) => {
                    visit(head);
                    arguments.$iter().for_each(visit);
                }
                NodeKind::Lambda(parameters, body) => {
                    defaults(parameters, visit);
                    visit(body);
                }
                NodeKind::If(branches, otherwise) => {
                    for (condition, result) in branches {
                        visit(condition);
                        visit(result);
                    }
                    otherwise.$iter().for_each(|node| visit(node));
                }
                NodeKind::For(each) => {
                    let For { over, step, body, .. } = &$($mutable)? **each;
                    visit(over);
                    step.$iter().for_each(&mut *visit);
                    visit(body);
                }
                NodeKind::Define(definition) => {
                    let Definition { parameters, body, .. } = &$($mutable)? **definition;
                    defaults(parameters, visit);
                    visit(body);
                }
                NodeKind::Series(equations, _) => {
                    for Definition { parameters, body, .. } in equations {
                        defaults(parameters, visit);
                        visit(body);
                    }
                }
            })
        }
    };
}

impl Node {
    children!(each_child, iter);
    children!(each_child_mut, iter_mut, mut);
}

impl Clone for Node {
    fn clone(&self) -> Self {
        with_stack(|| Self::new(self.kind.clone(), self.span))
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        with_stack(|| self.kind == other.kind)
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        with_stack(|| self.kind = NodeKind::Last);
    }
}

impl PartialEq for Name {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text
    }
}
