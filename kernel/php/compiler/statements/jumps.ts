// `break`, `continue` and `goto`, and what any jump does for the constructs that it leaves.
import { compileWarning, E_WARNING } from '../../runtime/errors/diagnostics.ts';
import type { Statement, StatementOf } from '../../syntax/ast.ts';
import { jumpTo } from '../code/control.ts';
import { js, Label, NOTHING } from '../code/fragment.ts';
import { rt } from '../code/helpers.ts';
import { NULL, type Temp } from '../code/operands.ts';
import { statements, store } from '../code/syntax.ts';
import type { FinallyBlock, FunctionCompiler, GotoLabel, Region } from '../function-compiler.ts';

/** Runs a `finally` block and comes back. The value being returned waits in the block's state meanwhile. */
function callFinally(c: FunctionCompiler, { state, start, returns }: FinallyBlock, value: Temp | null): void {
  const back = new Label();
  const code = statements(
    store(state, rt.FinallyState.create(returns.push(back) - 1, value ?? NULL, null)),
    jumpTo(start),
  );
  c.emit('FAST_CALL', code, { handsOver: [value] });
  c.place(back);
  c.emit('FAST_RETURNED', value === null ? NOTHING : store(value, js`${state}.value`), { results: [value] });
}

/** If freeing a loop's subject throws, Zend releases the value that is being returned before all other temporaries. */
function freeOnReturn(c: FunctionCompiler, value: Temp | null, free: () => void): void {
  if (value === null || !c.live.includes(value)) return free();
  const result = c.repurpose(value, 'result');
  free();
  c.live = c.live.map((temp) => (temp === result ? value : temp));
}

/** Leaves the innermost regions down to `depth`, and then calls `jump`. The code after it is still inside them. */
export function leaveRegions(c: FunctionCompiler, depth: number, value: Temp | null, jump: () => void): void {
  const { live, handler } = c;
  for (const region of c.regions.slice(depth).toReversed()) {
    if (region.kind === 'try' || region.kind === 'finally') c.handler = region.outerHandler;
    if (region.kind === 'finally') c.free(region.state);
    else if (region.kind !== 'try') freeOnReturn(c, value, () => region.free());
    else if (region.finally !== null) callFinally(c, region.finally, value);
  }
  jump();
  c.live = live.filter((temp) => temp !== value);
  c.handler = handler;
}

function refuseLeavingFinally(c: FunctionCompiler, depth: number): void {
  if (c.regions.slice(depth).some(({ kind }) => kind === 'finally')) {
    c.fail('jump out of a finally block is disallowed');
  }
}

function warnOfContinueInSwitch(c: FunctionCompiler, levels: number, hasOuterLoop: boolean): void {
  const count = levels === 1 ? '' : ` ${levels}`;
  const advice = hasOuterLoop ? `. Did you mean to use "continue ${levels + 1}"?` : '';
  compileWarning(
    E_WARNING,
    `"continue${count}" targeting switch is equivalent to "break${count}"${advice}`,
    c.context.unit.file,
    c.line,
  );
}

export function compileBreak(c: FunctionCompiler, { kind, depth }: StatementOf<'break' | 'continue'>): void {
  if (depth !== null && depth.kind !== 'int' && depth.kind !== 'float' && depth.kind !== 'string') {
    c.fail(`'${kind}' operator with non-integer operand is no longer supported`);
  }
  if (depth !== null && (depth.kind !== 'int' || depth.value < 1)) {
    c.fail(`'${kind}' operator accepts only positive integers`);
  }
  const levels = Number(depth?.value ?? 1);
  const loops = c.regions.filter((region) => region.kind === 'loop' || region.kind === 'switch');
  if (loops.length === 0) c.fail(`'${kind}' not in the 'loop' or 'switch' context`);
  if (levels > loops.length) c.fail(`Cannot '${kind}' ${depth!.value} levels`);
  const target = loops.at(-levels) as Region & { kind: 'loop' | 'switch' };
  if (kind === 'continue' && target.kind === 'switch') warnOfContinueInSwitch(c, levels, levels < loops.length);
  const inside = c.regions.indexOf(target) + 1;
  refuseLeavingFinally(c, inside);
  leaveRegions(c, inside, null, () => c.jump(kind === 'break' ? target.exit : target.next));
}

/** Finds each label of a function, with the regions around it, since a `goto` may come first. */
function collectLabels(
  c: FunctionCompiler,
  body: readonly Statement[] | null,
  regions: GotoLabel['regions'] = [],
): void {
  for (const node of body ?? []) {
    const within = (kind: Region['kind'], inner: readonly Statement[] | null): void =>
      collectLabels(c, inner, [...regions, { node, kind }]);
    switch (node.kind) {
      case 'label':
        if (!c.gotoLabels.has(node.label)) {
          c.gotoLabels.set(node.label, { label: new Label(), regions, isDefined: false });
        }
        break;
      case 'block':
      case 'declare':
      case 'namespace':
        collectLabels(c, node.body, regions);
        break;
      case 'if':
        collectLabels(c, [...node.branches.flatMap((branch) => branch.body), ...(node.otherwise ?? [])], regions);
        break;
      case 'while':
      case 'doWhile':
      case 'for':
      case 'foreach':
        within('loop', node.body);
        break;
      case 'switch':
        within(
          'switch',
          node.cases.flatMap((branch) => branch.body),
        );
        break;
      case 'try':
        within('try', [...node.body, ...node.catches.flatMap((clause) => clause.body)]);
        within('finally', node.finally);
        break;
      default:
    }
  }
}

function findLabel(c: FunctionCompiler, name: string): GotoLabel | undefined {
  if (!c.hasGotoLabels) collectLabels(c, c.statements);
  c.hasGotoLabels = true;
  return c.gotoLabels.get(name);
}

export function compileLabel(c: FunctionCompiler, name: string): void {
  const target = findLabel(c, name)!;
  if (target.isDefined) c.fail(`Label '${name}' already defined`);
  target.isDefined = true;
  c.placeLoopStart(target.label);
}

export function compileGoto(c: FunctionCompiler, name: string): void {
  const target = findLabel(c, name) ?? c.fail(`'goto' to undefined label '${name}'`);
  const differs = target.regions.findIndex(
    ({ node, kind }, depth) => c.regions[depth]?.node !== node || c.regions[depth].kind !== kind,
  );
  const shared = differs < 0 ? target.regions.length : differs;
  const entered = target.regions.slice(shared);
  if (entered.some(({ kind }) => kind === 'loop' || kind === 'switch')) {
    c.fail("'goto' into loop or switch statement is disallowed");
  }
  refuseLeavingFinally(c, shared);
  if (entered.some(({ kind }) => kind === 'finally')) c.fail('jump into a finally block is disallowed');
  leaveRegions(c, shared, null, () => c.jump(target.label));
}
