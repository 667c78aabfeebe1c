import type {
  Arguments,
  Attribute,
  Expression,
  Member,
  Name,
  Parameter,
  PropertyHook,
  Statement,
  TraitAdaptation,
  TypeNode,
} from './ast.ts';

/**
 * Everything in the tree that has a `kind`. Parts without one, such as arguments and parameters, are looked through.
 */
export type SyntaxNode = Statement | Expression | Member | TraitAdaptation | TypeNode | Name;
type Child = SyntaxNode | null | Child[];

/** Calls `visit` on each direct child of `node`, in source order. */
export function forEachChild(node: SyntaxNode, visit: (child: SyntaxNode) => void): void {
  const each = (child: Child): void => {
    if (Array.isArray(child)) child.forEach(each);
    else if (child !== null) visit(child);
  };
  each(childrenOf(node));
}

/** The node and all that is in it, parents first. It does not look inside a node that `enters` refuses. */
export function descendantsOf(root: SyntaxNode, enters: (node: SyntaxNode) => boolean = () => true): SyntaxNode[] {
  const nodes = [root];
  for (const node of nodes) if (enters(node)) forEachChild(node, (child) => nodes.push(child));
  return nodes;
}

function inArguments(args: Arguments): Child {
  return args === '...' ? null : args.map((argument) => argument.value);
}

function inAttributes(attributes: Attribute[]): Child {
  return attributes.map((attribute) => [attribute.name, inArguments(attribute.args)]);
}

function inParameters(params: Parameter[] | null): Child {
  return (
    params?.map((param) => [inAttributes(param.attributes), param.type, param.default, inHooks(param.hooks)]) ?? null
  );
}

function inHooks(hooks: PropertyHook[] | null): Child {
  return hooks?.map((hook) => [inAttributes(hook.attributes), inParameters(hook.params), hook.body]) ?? null;
}

function childrenOf(node: SyntaxNode): Child {
  switch (node.kind) {
    case 'name':
    case 'int':
    case 'float':
    case 'string':
    case 'magicConstant':
    case 'nop':
    case 'goto':
    case 'label':
    case 'use':
    case 'haltCompiler':
      return null;
    case 'nullableType':
      return node.type;
    case 'unionType':
    case 'intersectionType':
      return node.types;

    case 'interpolation':
    case 'shell':
      return node.parts;
    case 'constant':
      return node.name;
    case 'classConstant':
    case 'staticProperty':
      return [node.class, node.name];
    case 'className':
      return node.class;
    case 'variable':
      return typeof node.name === 'string' ? null : node.name;
    case 'dim':
      return [node.base, node.offset];
    case 'property':
      return [node.base, node.name];
    case 'call':
      return [node.callee, inArguments(node.args)];
    case 'methodCall':
      return [node.base, node.name, inArguments(node.args)];
    case 'staticCall':
      return [node.class, node.name, inArguments(node.args)];
    case 'new':
      return [node.class, inArguments(node.args)];
    case 'array':
      return node.items.map((item) => item && [item.key, item.value]);
    case 'assign':
    case 'assignOp':
    case 'assignCoalesce':
      return [node.target, node.value];
    case 'assignRef':
      return [node.target, node.source];
    case 'incDec':
      return node.target;
    case 'binary':
    case 'logical':
    case 'coalesce':
    case 'pipe':
      return [node.left, node.right];
    case 'unary':
    case 'cast':
    case 'voidCast':
    case 'include':
    case 'empty':
    case 'silence':
    case 'clone':
    case 'print':
    case 'throw':
    case 'yieldFrom':
      return node.operand;
    case 'ternary':
      return [node.condition, node.ifTrue, node.ifFalse];
    case 'instanceof':
      return [node.operand, node.class];
    case 'isset':
      return node.operands;
    case 'yield':
      return [node.key, node.value];
    case 'match':
      return [node.subject, node.arms.map((arm) => [arm.conditions, arm.body])];

    case 'closure':
    case 'function':
    case 'method':
      return [inAttributes(node.attributes), inParameters(node.params), node.returnType, node.body];
    case 'class':
      return [inAttributes(node.attributes), node.backingType, node.parent, node.interfaces, node.members];
    case 'properties':
      return [inAttributes(node.attributes), node.type, node.items.map((item) => [item.default, inHooks(item.hooks)])];
    case 'constants':
      return [inAttributes(node.attributes), node.type, node.items.map((item) => item.value)];
    case 'enumCase':
      return [inAttributes(node.attributes), node.value];
    case 'useTraits':
      return [node.traits, node.adaptations];
    case 'insteadof':
      return [node.trait, node.excluded];
    case 'alias':
      return node.trait;

    case 'expression':
      return node.expression;
    case 'echo':
      return node.values;
    case 'block':
    case 'namespace':
      return node.body;
    case 'if':
      return [node.branches.map((branch) => [branch.condition, branch.body]), node.otherwise];
    case 'while':
      return [node.condition, node.body];
    case 'doWhile':
      return [node.body, node.condition];
    case 'for':
      return [node.init, node.conditions, node.steps, node.body];
    case 'foreach':
      return [node.subject, node.key, node.value, node.body];
    case 'switch':
      return [node.subject, node.cases.map((branch) => [branch.test, branch.body])];
    case 'break':
    case 'continue':
      return node.depth;
    case 'return':
      return node.value;
    case 'try':
      return [node.body, node.catches.map((clause) => [clause.types, clause.body]), node.finally];
    case 'global':
      return node.variables;
    case 'static':
      return node.variables.map((variable) => variable.initial);
    case 'unset':
      return node.targets;
    case 'declare':
      return [node.directives.map((directive) => directive.value), node.body];
    case 'const':
      return [inAttributes(node.attributes), node.items.map((item) => item.value)];
  }
}
