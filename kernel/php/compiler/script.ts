// Compiles a file, an evaluated string or a cell: its namespaces, its top-level declarations and its statements.
import { scoped } from '../heap/pool.ts';
import { Signature } from '../runtime/calls/function.ts';
import { cellFiles, isCellFile } from '../runtime/cell-files.ts';
import type { ScriptSource } from '../runtime/compiler.ts';
import { compileWarning, E_COMPILE_WARNING } from '../runtime/errors/diagnostics.ts';
import { raiseAt } from '../runtime/include.ts';
import { toInt } from '../runtime/operators/conversions.ts';
import { request } from '../runtime/request.ts';
import type { Program, Statement, StatementOf } from '../syntax/ast.ts';
import { lowerCase } from '../values/bytes.ts';
import { js, NOTHING } from './code/fragment.ts';
import { NULL, read } from './code/operands.ts';
import type { Unit } from './context.ts';
import { compileExpression } from './expressions/expression.ts';
import { FunctionCompiler } from './function-compiler.ts';
import { NameScope } from './names.ts';
import { compileClassDeclaration, compileFunctionDeclaration } from './statements/declarations.ts';
import { emitPlainReturn } from './statements/return.ts';
import {
  beginStatement,
  compileStatement,
  compileStatements,
  compileTick,
  endStatement,
} from './statements/statement.ts';

/** What `namespace`, `use` and `declare` leave in force. */
export type Carried = Pick<Unit, 'names' | 'strictTypes' | 'ticks'>;

export interface ScriptOptions extends ScriptSource {
  /** For a cell: what earlier cells left in force. It is updated in place. */
  carried?: Carried;
  /** Is told when the code runs to its end, as it does not after a `return`. */
  onEnd?: () => void;
  /** Is told of each statement outside functions, once it is done. */
  afterStatement?: (statement: Statement) => void;
}

class ScriptCompiler {
  private readonly c: FunctionCompiler;
  private readonly options: ScriptOptions;
  private readonly statements: Statement[];
  private namespaces: 'none' | 'braced' | 'unbraced' = 'none';
  private isInBraces = false;

  constructor(compiler: FunctionCompiler, statements: Statement[], options: ScriptOptions) {
    this.c = compiler;
    this.statements = statements;
    this.options = options;
  }

  compile(node: Statement): void {
    const { c, options } = this;
    c.line = node.line;
    if (node.kind === 'block') return node.body.forEach((inner) => this.compile(inner));
    if (node.kind === 'namespace') return this.namespace(node);
    if (this.namespaces === 'braced' && !this.isInBraces && node.kind !== 'haltCompiler' && node.kind !== 'nop') {
      c.fail('No code may exist outside of namespace {}');
    }
    if (node.kind === 'function') compileFunctionDeclaration(c, node, true);
    else if (node.kind === 'class') compileClassDeclaration(c, node, true);
    else if (node.kind === 'declare') {
      compileDeclare(c, node, options.carried !== undefined || this.isFirst(node, false));
    } else if (node.kind === 'haltCompiler' && this.isInBraces) {
      c.fail('__HALT_COMPILER() can only be used from the outermost scope');
    } else if (node.kind === 'expression' && options.onResult && node === this.statements.at(-1)) this.showResult(node);
    else compileStatement(c, node);
  }

  private isFirst(node: Statement, allowsNop: boolean): boolean {
    return (
      this.statements.find(
        (other) => other === node || (other.kind !== 'declare' && !(allowsNop && other.kind === 'nop')),
      ) === node
    );
  }

  private namespace(node: StatementOf<'namespace'>): void {
    const { c, options } = this;
    const form = node.body === null ? 'unbraced' : 'braced';
    if (this.namespaces !== 'none' && this.namespaces !== form) {
      c.fail('Cannot mix bracketed namespace declarations with unbracketed namespace declarations');
    }
    if (this.isInBraces) c.fail('Namespace declarations cannot be nested');
    if (this.namespaces === 'none' && options.carried === undefined && !this.isFirst(node, true)) {
      c.fail(
        'Namespace declaration statement has to be the very first statement or after any declare call in the script',
      );
    }
    if (node.name !== null && lowerCase(node.name) === 'namespace') {
      c.fail(`Cannot use '${node.name}' as namespace name`);
    }
    const { names } = c.context.unit;
    this.namespaces = form;
    names.enterNamespace(node.name);
    if (node.body === null) return;
    this.isInBraces = true;
    for (const inner of node.body) this.compile(inner);
    this.isInBraces = false;
    names.enterNamespace(null);
  }

  private showResult(node: StatementOf<'expression'>): void {
    const { c } = this;
    beginStatement(c, node);
    const value = compileExpression(c, node.expression);
    c.perform('SHOW', js`${c.share(this.options.onResult)}(${read(value)})`, value);
    compileTick(c);
    endStatement(c, node);
  }
}

export function compileDeclare(c: FunctionCompiler, node: StatementOf<'declare'>, isFirst: boolean): void {
  const { unit } = c.context;
  const outerTicks = unit.ticks;
  for (const { name, value } of node.directives) {
    const key = lowerCase(name);
    if (value.kind !== 'int' && value.kind !== 'float' && value.kind !== 'string') {
      if (key === 'encoding') throw raiseAt('CompileError', 'Encoding must be a literal', c.body.file, c.line);
      c.fail(`declare(${name}) value must be a literal`);
    }
    if (key === 'strict_types') {
      if (!isFirst) c.fail('strict_types declaration must be the very first statement in the script');
      if (node.body !== null) c.fail('strict_types declaration must not use block mode');
      if (value.kind !== 'int' || (value.value !== 0 && value.value !== 1)) {
        c.fail('strict_types declaration must have 0 or 1 as its value');
      }
      c.body.strictTypes = unit.strictTypes = value.value === 1;
    } else if (key === 'encoding') {
      compileWarning(
        E_COMPILE_WARNING,
        'declare(encoding=...) ignored because Zend multibyte feature is turned off by settings',
        unit.file,
        c.line,
      );
      if (!isFirst) c.fail('Encoding declaration pragma must be the very first statement in the script');
    } else if (key === 'ticks') {
      unit.ticks = Number(toInt(value.value));
    } else {
      compileWarning(E_COMPILE_WARNING, `Unsupported declare '${name}'`, unit.file, c.line);
    }
  }
  if (node.body !== null) {
    compileStatements(c, node.body);
    unit.ticks = outerTicks;
  }
  compileTick(c);
}

export function compileScript({ statements, endLine }: Program, options: ScriptOptions): Signature {
  const { source, directory, includedBy, carried } = options;
  const last = statements.at(-1);
  const names = Object.assign(carried?.names ?? new NameScope(source.file), { file: source.file });
  const haltOffset = last?.kind === 'haltCompiler' ? last.offset : null;
  const unit: Unit = {
    file: source.file,
    source,
    isIncluded: options.includedBy !== null,
    directory,
    strictTypes: carried?.strictTypes ?? false,
    names,
    haltOffset,
    mentionsYield: /yield/i.test(source.text),
  };
  unit.ticks = carried?.ticks;
  if (isCellFile(source.file)) cellFiles().names.add(source.file);
  const c = new FunctionCompiler('script', { unit, cls: null, fn: null, property: null }, 1);
  Object.assign(c.body, { usesTable: true, includedBy });
  c.afterStatement = options.afterStatement;
  c.statements = statements;
  // PHP never ticks twice in a row, and the cell before has ended with a tick.
  if (unit.ticks) c.emit('TICKS', NOTHING);
  const script = new ScriptCompiler(c, statements, options);
  scoped(() => statements.forEach((node) => script.compile(node)));
  c.line = endLine;
  c.statement = null;
  c.statements = [];
  if (options.onEnd !== undefined) c.emit('END', js`${c.share(options.onEnd)}();`);
  emitPlainReturn(c, includedBy === 'eval' ? NULL : c.constant(1));
  if (carried !== undefined) {
    carried.strictTypes = unit.strictTypes;
    carried.ticks = unit.ticks;
    for (const index of c.body.variableOrder) request.globals.mention(c.body.variableNames[index]);
  }
  return Object.assign(new Signature(''), { file: source.file, line: 1, endLine, body: c.body });
}
