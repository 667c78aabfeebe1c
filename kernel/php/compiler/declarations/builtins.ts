// Compiles the built-ins' declarations, written as docs/builtins.md describes. The results serve every request.
import type { AttributeInfo, Signature } from '../../runtime/calls/function.ts';
import type { ClassTemplate } from '../../runtime/classes/class-template.ts';
import {
  type BuiltinClass,
  type BuiltinFunction,
  METHOD_NAME,
  type NativeBody,
} from '../../runtime/natives/builtin-registry.ts';
import { NativeFunctionBody } from '../../runtime/natives/native-frame.ts';
import { defaultStringResult } from '../../runtime/natives/string-results.ts';
import { withSize } from '../../runtime/natives/string-sizes.ts';
import type { ClassDeclaration, FunctionDeclaration, Statement, StatementOf } from '../../syntax/ast.ts';
import { parse } from '../../syntax/parse.ts';
import type { Context } from '../context.ts';
import { NameScope } from '../names.ts';
import { compileAttributes } from './attributes.ts';
import { compileClass } from './class.ts';
import { compileFunction } from './signature.ts';

const TENTATIVE_METHOD = /\bfunction &?(\w+)\([^;]*\): ~/g;

const signatures = new WeakMap<BuiltinFunction, Signature>();
const templates = new WeakMap<BuiltinClass, ClassTemplate>();

/** Every name in a built-in's declaration is a full one, so there is no namespace. */
function builtinContext(text: string): Context {
  const unit = {
    file: null,
    source: { file: '', text },
    directory: '',
    strictTypes: false,
    names: new NameScope(null),
    haltOffset: null,
  };
  return { unit, cls: null, fn: null, property: null };
}

function parseNotation<Node extends Statement>(source: string): [Node, Context] {
  const plain = source
    .replace(/\bint64\b/g, 'int')
    .replace(/\??\bresource (?=[&.$])/g, '')
    .replace(/&\?/g, '&')
    .replace(/(?<=[( ])@(?=[?\w])/g, '')
    .replace(/\): ~/g, '): ');
  try {
    return [parse(plain, { startInCode: true }).statements[0] as Node, builtinContext(plain)];
  } catch (cause) {
    throw new Error(`A built-in is declared wrongly: ${source}`, { cause });
  }
}

/** What stands before a parameter's name. */
const PARAMETER_HEAD = /(?<=[(,] ?)(?! )[^(,$]*(?=\$\w)/g;

function attachNativeBody(
  signature: Signature,
  source: string,
  body: NativeBody,
  { fastPath, result }: Pick<BuiltinFunction, 'fastPath' | 'result'>,
): void {
  const heads = source.match(PARAMETER_HEAD) ?? [];
  heads.forEach((head, position) => {
    if (head.includes('&?')) signature.params[position].byRef = 'prefer';
  });
  signature.body = new NativeFunctionBody(body, {
    exactInts: heads.map((head) => /\bint64\b/.test(head)),
    resources: heads.map((head) => /\bresource /.test(head)),
    unchecked: heads.map((head) => head.startsWith('@')),
    fastPath,
    result: withSize(signature.name, result ?? defaultStringResult(signature)),
  });
}

export function builtinSignature(declared: BuiltinFunction): Signature {
  let signature = signatures.get(declared);
  if (signature === undefined) {
    const source = declared.signature.replace(/^((?:#\[.*\] )?)(&?)[\w\\]+\(/, '$1function $2f(');
    const [node, context] = parseNotation<FunctionDeclaration>(`${source} {}`);
    signature = compileFunction(node, declared.name, context);
    attachNativeBody(signature, source, declared.body, declared);
    signatures.set(declared, signature);
  }
  return signature;
}

function compileBuiltinClass(declared: BuiltinClass): ClassTemplate {
  const members = declared.members.map(({ source, body }) => (body === null ? source : `${source};`)).join('\n');
  const header = declared.header.replace(/\b(class|interface|enum) [\w\\]+/, '$1 C');
  const [node, context] = parseNotation<ClassDeclaration>(`${header} { ${members} }`);
  const template = compileClass({ ...node, name: declared.name }, context);
  template.builtin = declared;
  if (declared.hasVirtualProperties) for (const property of template.properties.values()) property.isVirtual = true;
  const signatureOf = (name: string): Signature => template.methods.get(name.toLowerCase())!.signature;
  for (const [, name] of members.matchAll(TENTATIVE_METHOD)) signatureOf(name).tentativeReturn = true;
  for (const { source, body, result } of declared.members) {
    if (body !== null) attachNativeBody(signatureOf(METHOD_NAME.exec(source)![1]), source, body, { result });
  }
  return template;
}

export function builtinTemplate(declared: BuiltinClass): ClassTemplate {
  let template = templates.get(declared);
  if (template === undefined) templates.set(declared, (template = compileBuiltinClass(declared)));
  return template;
}

export function builtinConstantAttributes(source: string): AttributeInfo[] {
  if (source === '') return [];
  const [node, context] = parseNotation<StatementOf<'const'>>(`${source} const C = 0;`);
  return compileAttributes(node.attributes, 'constant', context);
}
