// Finds code that takes a PHP value for a JavaScript string, and so would miss a counted string. TypeScript allows
// such code, and it works on every literal. See "Strings" in docs/builtins.md.
import { relative, resolve } from 'node:path';
import { SyntaxKind } from 'typescript/ast';
import { API, TypeFlags } from 'typescript/sync';

const root = resolve(import.meta.dirname, '..');
const HOME = resolve(root, 'kernel/php/values/strings.ts');
const EQUALITIES = [SyntaxKind.EqualsEqualsEqualsToken, SyntaxKind.ExclamationEqualsEqualsToken];
/** Comparing with one of these is right for any value, so its type need not be asked. */
const NO_STRING = /^(?:null|undefined|true|false|-?\d.*)$/;

/** Each place where `value` is treated as a JavaScript string: always, or if `other` is one. */
function findUses(node, uses = []) {
  if (node.kind === SyntaxKind.BinaryExpression && EQUALITIES.includes(node.operatorToken.kind)) {
    const { left, right } = node;
    if (left.kind === SyntaxKind.TypeOfExpression) {
      if (right.text === 'string') uses.push({ value: left.expression });
    } else if (!NO_STRING.test(right.getText())) {
      uses.push({ value: left, other: right }, { value: right, other: left });
    }
  } else if (node.kind === SyntaxKind.SwitchStatement) {
    uses.push({ value: node.expression });
  } else if (node.kind === SyntaxKind.AsExpression && /\bstring\b|\bKey\b/.test(node.type.getText())) {
    uses.push({ value: node.expression });
  }
  node.forEachChild((child) => void findUses(child, uses));
  return uses;
}

const api = new API({ cwd: root });
const [{ program, checker }] = api.createSnapshot({ openProjects: [resolve(root, 'tsconfig.json')] }).getProjects();

const kinds = new Map();
/** 'boxed' if it may be a counted string, and otherwise 'text' if it may be a JavaScript string. */
function kindOf(type) {
  if (!kinds.has(type.id)) {
    // A type may contain itself.
    kinds.set(type.id, 'other');
    const members = type.flags & TypeFlags.Union ? type.getTypes().map(kindOf) : [];
    const name = type.flags & TypeFlags.Object ? type.getSymbol()?.name : undefined;
    const isBox =
      name === 'CountedString' || (name === 'Array' && kindOf(checker.getTypeArguments(type)[0]) === 'boxed');
    const isText = type.flags & TypeFlags.StringLike || members.includes('text');
    kinds.set(type.id, isBox || members.includes('boxed') ? 'boxed' : isText ? 'text' : 'other');
  }
  return kinds.get(type.id);
}

const files = program.getSourceFileNames().map((file) => relative(root, file));
for (const file of files.filter((name) => name.startsWith('kernel') && resolve(root, name) !== HOME)) {
  const source = program.getSourceFile(resolve(root, file));
  const uses = findUses(source);
  if (uses.length === 0) continue;
  const types = checker.getTypeAtLocation(uses.map(({ value }) => value));
  uses.forEach(({ value, other }, index) => {
    if (kindOf(types[index]) !== 'boxed' || (other && kindOf(checker.getTypeAtLocation(other)) !== 'text')) return;
    const line = source.text.slice(0, value.getStart()).split('\n').length;
    console.error(`${file}:${line}: ${value.getText()} may be a counted string: use isString() or unboxed()`);
    process.exitCode = 1;
  });
}
api.close();
