// From the text of an XPath 1.0 expression to a function that evaluates it.
import { pace } from '../../../values/pacing.ts';
import { ATTRIBUTE, COMMENT, ELEMENT, INSTRUCTION, isText, NAMESPACE } from '../tree/node.ts';
import { inDocumentOrder } from '../tree/order.ts';
import { CORE_FUNCTIONS } from './functions.ts';
import { applyPredicates, isAxis, type NodeTest, type Step, takeStep } from './steps.ts';
import { asBoolean, asNodes, asNumber, type Expression, OPERATIONS, uriFor, XPathError } from './values.ts';

const NAME = String.raw`[A-Za-z_\x80-\xff][\w.\x80-\xff-]*`;
const SPACE = /[ \t\r\n]*/y;
const NUMBER = /(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d*)?/y;
const LITERAL = /"([^"]*)"|'([^']*)'/y;
const VARIABLE = new RegExp(String.raw`\$(?:${NAME}:)?(${NAME})`, 'y');
const NODE_TYPE = /(node|text|comment|processing-instruction)\s*\(/y;
const FUNCTION = new RegExp(String.raw`(?!${NODE_TYPE.source})(?:(${NAME}):)?(${NAME})\s*\(`, 'y');
const AXIS = new RegExp(String.raw`(${NAME})\s*::`, 'y');
const NAME_TEST = new RegExp(String.raw`(?:(${NAME}):)?(${NAME}|\*)`, 'y');
const STEP_START = /(?=[A-Za-z_\x80-\xff.@*])/y;
const POSITION = /(?=\[\s*(\d+)\s*\])/y;
/** From the loosest to the tightest. */
const OPERATORS = [/or/y, /and/y, /!?=/y, /[<>]=?/y, /[+-]/y, /\*|div|mod/y];
const DEEPEST_NESTING = 200;

const NODE_TESTS: Record<string, NodeTest> = {
  node: () => true,
  text: isText,
  comment: (node) => node.type === COMMENT,
  'processing-instruction': (node) => node.type === INSTRUCTION,
};

function anyNodeOn(axis: string): Step {
  return { axis, testIn: () => NODE_TESTS.node, predicates: [], limit: Infinity };
}

function nameTest(axis: string, prefix: string | undefined, name: string): Step['testIn'] {
  const type = axis === 'attribute' ? ATTRIBUTE : axis === 'namespace' ? NAMESPACE : ELEMENT;
  return (environment) => {
    const uri = prefix === undefined ? undefined : uriFor(prefix, environment);
    const ignoresNamespace = type === NAMESPACE || (name === '*' && prefix === undefined);
    return (node) =>
      node.type === type && (name === '*' || node.name === name) && (ignoresNamespace || node.namespace?.uri === uri);
  };
}

function functionCall(prefix: string | undefined, name: string, args: Expression[]): Expression {
  const core = prefix === undefined ? CORE_FUNCTIONS.get(name) : undefined;
  return (focus) => {
    const values = args.map((argument) => argument(focus));
    const { environment } = focus;
    const body = prefix === undefined ? core?.[2] : environment.findFunction?.(uriFor(prefix, environment), name);
    if (body === undefined) throw new XPathError('Unregistered function', name);
    if (core && (args.length < core[0] || args.length > core[1])) throw new XPathError('Invalid number of arguments');
    return body(values, focus);
  };
}

class XPathCompiler {
  private readonly source: string;
  private position = 0;
  private depth = 0;

  constructor(source: string) {
    this.source = source;
  }

  compile(): Expression {
    const expression = this.expression();
    this.expect(/$/y);
    return expression;
  }

  /** Skips white space, and then the token if it is there. */
  private take(token: RegExp): (string | undefined)[] | null {
    pace();
    SPACE.lastIndex = this.position;
    SPACE.test(this.source);
    token.lastIndex = SPACE.lastIndex;
    const match = token.exec(this.source);
    if (match !== null) this.position = token.lastIndex;
    return match;
  }

  private expect(token: RegExp): (string | undefined)[] {
    const match = this.take(token);
    if (match === null) throw new XPathError('Invalid expression');
    return match;
  }

  private expression(): Expression {
    if (++this.depth > DEEPEST_NESTING) throw new XPathError('Recursion limit exceeded');
    const expression = this.operation(0);
    this.depth--;
    return expression;
  }

  private operation(level: number): Expression {
    if (level === OPERATORS.length) return this.negation();
    const first = this.operation(level + 1);
    const rest: [string, Expression][] = [];
    for (let match; (match = this.take(OPERATORS[level]));) rest.push([match[0]!, this.operation(level + 1)]);
    if (rest.length === 0) return first;
    return (focus) =>
      rest.reduce((left, [operator, right]) => {
        if (operator === 'or') return asBoolean(left) || asBoolean(right(focus));
        if (operator === 'and') return asBoolean(left) && asBoolean(right(focus));
        return OPERATIONS[operator](left, right(focus));
      }, first(focus));
  }

  private negation(): Expression {
    let signs = 0;
    while (this.take(/-/y)) signs++;
    const operand = this.union();
    return signs === 0 ? operand : (focus) => asNumber(operand(focus)) * (signs % 2 === 0 ? 1 : -1);
  }

  private union(): Expression {
    const paths = [this.path()];
    while (this.take(/\|/y)) paths.push(this.path());
    return paths.length === 1 ? paths[0] : (focus) => inDocumentOrder(paths.flatMap((path) => asNodes(path(focus))));
  }

  private path(): Expression {
    const steps: Step[] = [];
    let start = this.filter();
    if (start === null && this.take(/(?=\/)/y)) {
      start = ({ environment }) => [environment.doc];
      if (this.take(/\/(?!\/)/y)) {
        if (!this.take(STEP_START)) return start;
        steps.push(this.step());
      }
    } else if (start === null) {
      start = ({ node }) => [node];
      steps.push(this.step());
    }
    for (let slashes; (slashes = this.take(/\/\/?/y));) {
      const step = this.step();
      if (slashes[0] === '/') steps.push(step);
      else if (step.axis === 'child' && step.predicates.length === 0) steps.push({ ...step, axis: 'descendant' });
      else steps.push(anyNodeOn('descendant-or-self'), step);
    }
    if (steps.length === 0) return start;
    return (focus) => steps.reduce((nodes, step) => takeStep(step, nodes, focus.environment), asNodes(start(focus)));
  }

  private filter(): Expression | null {
    const primary = this.primary();
    const predicates = primary === null ? [] : this.predicates();
    if (primary === null || predicates.length === 0) return primary;
    return (focus) => applyPredicates(asNodes(primary(focus)), predicates, focus.environment);
  }

  private literal(): string | null {
    const match = this.take(LITERAL);
    if (match === null && this.take(/["']/y)) throw new XPathError('Unfinished literal');
    return match && (match[1] ?? match[2]!);
  }

  private primary(): Expression | null {
    const digits = this.take(NUMBER);
    const constant = digits === null ? this.literal() : Number.parseFloat(digits[0]!);
    if (constant !== null) return () => constant;
    if (this.take(/\(/y)) {
      const inner = this.expression();
      this.expect(/\)/y);
      return inner;
    }
    const variable = this.take(VARIABLE);
    if (variable !== null) {
      return () => {
        throw new XPathError('Undefined variable', variable[1]);
      };
    }
    const called = this.take(FUNCTION);
    return called && functionCall(called[2], called[3]!, this.arguments());
  }

  private arguments(): Expression[] {
    if (this.take(/\)/y)) return [];
    const args = [this.expression()];
    while (this.take(/,/y)) args.push(this.expression());
    this.expect(/\)/y);
    return args;
  }

  private predicates(): Expression[] {
    const predicates: Expression[] = [];
    while (this.take(/\[/y)) {
      predicates.push(this.expression());
      if (!this.take(/\]/y)) throw new XPathError('Invalid predicate');
    }
    return predicates;
  }

  private step(): Step {
    const dots = this.take(/\.\.?/y);
    if (dots !== null) return anyNodeOn(dots[0] === '.' ? 'self' : 'parent');
    const axis = this.take(/@/y) ? 'attribute' : (this.take(AXIS)?.[1] ?? 'child');
    if (!isAxis(axis)) throw new XPathError('Invalid expression');
    const testIn = this.nodeTest(axis);
    const limit = Number(this.take(POSITION)?.[1] ?? Infinity);
    return { axis, testIn, limit, predicates: this.predicates() };
  }

  private nodeTest(axis: string): Step['testIn'] {
    const type = this.take(NODE_TYPE)?.[1];
    if (type === undefined) {
      const [, prefix, name] = this.expect(NAME_TEST);
      return nameTest(axis, prefix, name!);
    }
    const target = type === 'processing-instruction' ? this.literal() : null;
    this.expect(/\)/y);
    return () => (target === null ? NODE_TESTS[type] : (node) => node.type === INSTRUCTION && node.name === target);
  }
}

export function compileXPath(source: string): Expression {
  return new XPathCompiler(source).compile();
}
