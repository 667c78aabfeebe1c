// A function's instructions, which become JavaScript when it is first called.
import type { Code, SourceText } from '../../runtime/code.ts';
import { Step } from '../../runtime/code.ts';
import type { Outcome } from '../../runtime/frame.ts';
import { CALL_COUNT, type Entry, type FunctionBody, type PhpFunction, type Signature } from '../../runtime/function.ts';
import { Immutable } from '../../runtime/immutable.ts';
import { request, type Request } from '../../runtime/request.ts';
import { UserFrame } from '../../runtime/user-frame.ts';
import type { IncludeType } from '../../syntax/ast.ts';
import type { PhpArray } from '../../values/array.ts';
import type { Slot, Value } from '../../values/value.ts';
import type { Emitter } from './emitter.ts';
import { type FastForm, generateCareful, generateFast, type Listing } from './generate.ts';
import { isCountedType, releaseCode, type Temp } from './operands.ts';
import { support } from './support.ts';

type Run = (frame: UserFrame, pc: number, result?: Slot) => Outcome;
type Factory<Made> = (table: unknown[], request: Request, fn: PhpFunction, extra: unknown) => Made;

const DIRECT_ARGUMENTS = ['a', 'b', 'c', 'd'];

export function countedOnly(temps: readonly Temp[]): readonly Temp[] {
  return temps.length === 0 ? temps : temps.filter(({ type }) => isCountedType(type));
}

export class CompiledBody extends Immutable implements Code, FunctionBody, Listing {
  readonly kind: Code['kind'];
  readonly source: SourceText;
  readonly file: string;
  readonly emitter: Emitter;
  readonly variableNames: string[] = [];
  readonly variableOrder = new Set<number>();
  readonly references = new Set<number>();
  readonly unlikelyReferences = new Set<number>();
  readonly staticNames: string[] = [];
  readonly staticDefaults: (Value | undefined)[] = [];
  readonly literals: PhpArray[] = [];
  readonly isObserved = request.interactive;
  strictTypes = false;
  usesTable = false;
  usesThis = false;
  hasThis = false;
  capturedCount = 0;
  includedBy: IncludeType | null = null;
  steps: Step[] = [];
  private fast: (FastForm & { factory: Factory<Entry & { run: Run }> }) | null = null;
  private carefulFactory: Factory<Run> | null = null;

  constructor(kind: Code['kind'], source: SourceText, emitter: Emitter) {
    super();
    this.kind = kind;
    this.source = source;
    this.file = source.file;
    this.emitter = emitter;
  }

  link(fn: PhpFunction): Entry {
    const { entries, factory } = (this.fast ??= this.prepare(fn));
    const owner = request;
    const isEntry = this.steps.map((_, pc) => entries.has(pc));
    let careful: Run | null = null;
    const linkCareful = (): Run => {
      this.carefulFactory ??= this.compile<Run>('run', `${generateCareful(this, entries)}return careful`);
      return this.carefulFactory(this.emitter.table, owner, fn, run);
    };
    function resume(this: UserFrame, result: Slot): Outcome {
      const pc = this.pc + 1;
      return isEntry[pc] ? run(this, pc) : (careful ??= linkCareful())(this, pc, result);
    }
    const prototype = Object.assign(Object.create(UserFrame.prototype) as UserFrame, { fn, code: this, resume });
    const { enter, apply, run } = factory(this.emitter.table, owner, fn, prototype);
    return { enter, apply };
  }

  private prepare(fn: PhpFunction): NonNullable<CompiledBody['fast']> {
    this.steps = this.emitter.instructions.map(({ opcode, line, statement, live, operands, results, handler }) => Object.assign(new Step(), {
      opcode, line, source: this.source, statement, live: countedOnly(live), operands: countedOnly(operands), results: countedOnly(results), handler,
    }));
    this.hasThis = this.kind === 'function' && request.profile.refusesStaticCallOfMethod && fn.scope !== null && !fn.isStatic && !fn.signature.isClosure;
    const form = generateFast(this);
    return { ...form, factory: this.compile('prototype', `${this.frameSource(fn)}${form.source}return{enter,apply,run}`) };
  }

  /** With `var`, since V8 checks at each use of a `const` that it has been set. */
  private compile<Made>(extraName: string, body: string): Factory<Made> {
    const definitions = this.emitter.definitions.map((expression, index) => `var k${index}=${expression};`).join('');
    const text = `var scope=fn.scope;${definitions}\n${this.leaveSource()}\n${body}`;
    const names = support();
    const used = [...new Set(text.match(/[A-Za-z_]{3,}/g))].filter((name) => Object.hasOwn(names, name));
    // oxlint-disable-next-line no-new-func, typescript/no-implied-eval
    const factory = new Function('support', 'K', 'R', 'fn', extraName, `'use strict';var{${used.join(',')}}=support;${text}`);
    return factory.bind(null, names) as Factory<Made>;
  }

  /** `UserFrame.leave`, spelt out. */
  private leaveSource(): string {
    if (this.usesTable) return 'var leave=f=>f.leave();';
    const report = this.isObserved ? 'if(x.rc===0)R.observer?.localDies?.(f,x)' : '';
    const variables = [...this.variableOrder].map((index) => `x=f.v${index};${releaseCode('x', report)}`).join('');
    return `var leave=(function(f){let x;R.top.frame=f.previous;${variables}if(f.extras!==null)f.releaseCall();else{x=f.holder;${releaseCode('x', '')}}});`;
  }

  private fasterMethods({ fixedCount, isGenerator }: Signature): string {
    if (this.usesTable || isGenerator) return '';
    const parameters = Array.from({ length: fixedCount }, (_, index) => `this.v${index}`).join(',');
    return `prototype.parameters=function(){return[${parameters}]};prototype.releaseAndPop=function(){leave(this)};`;
  }

  private receiveSource({ fixedCount }: Signature): string {
    if (this.usesTable) return 'f.attachTable();f.receive(args,named);';
    const stores = Array.from({ length: fixedCount }, (_, index) => `if(args.length>${index})f.v${index}=args[${index}];`).join('');
    return `${stores}if(args.length>${fixedCount}||named!==null)f.extras=extraArguments(args,${fixedCount},named);`;
  }

  /** The frame's constructor, and the two ways in. It calls no base constructor, which all functions would share and slow down. */
  private frameSource({ signature }: PhpFunction): string {
    const direct = this.usesTable ? [] : DIRECT_ARGUMENTS.slice(0, signature.fixedCount);
    const variables = this.variableNames.map((_, index) => `this.v${index}=${direct[index] ?? 'undefined'};`).join('');
    const temporaries = Array.from({ length: this.emitter.temporaryCount }, (_, index) => `this.t${index}=null;`).join('');
    const parameters = ['self', 'holder', 'count', ...direct].join(',');
    const start = 'if(--R.fuel<0||--R.ticks<0&&mustPause()===true)return SWITCH;const r=run(f,1);R.fuel++;return r';
    const isUnusual = this.usesTable ? 'true' : `(count&${CALL_COUNT})>${direct.length}`;
    return `var F=(function(${parameters}){this.previous=R.top.frame;this.pool=null;this.pc=0;this.count=count;this.extras=null;`
      + `this.self=self;this.holder=holder;${variables}${temporaries}});F.prototype=prototype;${this.fasterMethods(signature)}\n`
      + 'var apply=function(self,holder,args,named,flags){const f=new F(self,holder,args.length|flags);'
      + `${this.receiveSource(signature)}R.top.frame=f;${start}};\n`
      + `var enter=(function(self,holder,count,a,b,c,d){if(${isUnusual})return apply(self,holder,firstOf(count&${CALL_COUNT},a,b,c,d),null,count&~${CALL_COUNT});`
      + `const f=R.top.frame=new F(${parameters});${start}});\n`;
  }
}
