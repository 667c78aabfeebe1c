// Declaring a class: loading what it builds on, linking it, and putting it under its name.
import { lowerCase } from '../../../values/bytes.ts';
import { deprecationSuffix } from '../../calls/deprecation.ts';
import { isCellFile } from '../../cell-files.ts';
import { type Journal, NO_JOURNAL } from '../../coroutines/journal.ts';
import { asRestOf, withJournal } from '../../coroutines/resumable.ts';
import { compileError, delayingWarnings, E_USER_DEPRECATED, report } from '../../errors/diagnostics.ts';
import { guarded, PENDING, phpError, throwIfPending } from '../../errors/exceptions.ts';
import { describeLacking } from '../../natives/lacking.ts';
import { request } from '../../request.ts';
import { findClass, loadedClass } from '../../symbols/lookup.ts';
import { declarations, isFromEarlierCell, isUpToDate } from '../../symbols/redeclaration.ts';
import { mayInstructionStartOver, startOver } from '../../symbols/starting-over.ts';
import type { ClassTemplate } from '../class-template.ts';
import type { PhpClass } from '../class.ts';
import { assemble, createClass } from './assemble.ts';
import { compareConstantTypes } from './constants.ts';
import { Link, linking } from './link.ts';
import { compareSignatures, contractOf, scoped } from './methods.ts';
import { comparePropertyTypes } from './properties.ts';
import { type Dependency, isUpcoming, noteOutdated, rerun } from './rerun.ts';
import { verifyOverrides } from './verify.ts';

const DECLARES = ['DECLARE_CLASS'];

function register(cls: PhpClass): PhpClass {
  const replaces = request.classes.has(cls.key);
  request.classes.set(cls.key, cls);
  request.linkedClasses.push(cls);
  if (replaces) request.invalidateCaches();
  return cls;
}

export function linkBuiltinClass(template: ClassTemplate): PhpClass {
  const base = (name: string): PhpClass => {
    const found = loadedClass(lowerCase(name));
    if (found === null) throw new Error(`The built-in ${template.name} needs ${name}, which is not declared`);
    return found;
  };
  const link = new Link(createClass(template));
  assemble(link, template.parentName === null ? null : base(template.parentName), template.interfaceNames.map(base));
  return register(link.cls);
}

/** Loads a parent, an interface or a trait. A parent or interface whose last checks are still waiting will do. */
function loadBase(journal: Journal, link: Link, name: string, kind: 'Class' | 'Interface' | 'Trait'): PhpClass {
  const nearlyLinked = (): Link | undefined => {
    const other = linking().links.get(lowerCase(name));
    return other?.isNearlyDone && kind !== 'Trait' ? other : undefined;
  };
  return journal.once(() => {
    const base = guarded(() => {
      const found = journal.recall(nearlyLinked()?.cls) ?? findClass(name, true, journal) ?? nearlyLinked()?.cls;
      if (found === undefined) throw phpError('Error', describeLacking('class', name) ?? `${kind} "${name}" not found`);
      return found;
    });
    if (link.isReliedOn && base === undefined) link.failIfPending(`${link.cls.displayName} with variance dependencies`);
    if (base === undefined) throw PENDING;
    const pending = nearlyLinked();
    if (pending !== undefined) link.obligations.push(() => finish(pending));
    return base;
  });
}

function loadTrait(journal: Journal, link: Link, name: string): void {
  const { cls } = link;
  const trait = loadBase(journal, link, name, 'Trait');
  if (trait.kind !== 'trait') {
    throw phpError('Error', `${cls.displayName} cannot use ${trait.name} - it is not a trait`);
  }
  const suffix = deprecationSuffix(trait.attributes, trait, false);
  if (suffix !== null) {
    report(E_USER_DEPRECATED, `Trait ${trait.name} used by ${cls.displayName} is deprecated${suffix}`);
  }
  throwIfPending();
  if (!cls.traits.includes(trait)) cls.traits.push(trait);
}

/** Makes the checks that were waiting, and then the class usable. Loading another class may have done this already. */
function finish(link: Link): void {
  const { links } = linking();
  if (links.get(link.cls.key) !== link) return;
  for (const obligation of link.obligations.splice(0)) obligation();
  verifyOverrides(link);
  links.delete(link.cls.key);
  register(link.cls);
}

function loadMissingClasses(link: Link): void {
  const { missingClasses } = linking();
  for (const name of missingClasses) {
    missingClasses.delete(name);
    guarded(() => declareAhead(name) ?? findClass(name, true, NO_JOURNAL));
    link.failIfPending(`${link.cls.displayName}, while autoloading ${name}`);
  }
}

function completeLink(journal: Journal, link: Link): PhpClass {
  const { traitNames, parentName, interfaceNames } = link.cls.template;
  const parent = parentName === null ? null : loadBase(journal, link, parentName, 'Class');
  for (const name of traitNames) journal.once(() => loadTrait(journal, link, name));
  const interfaces = interfaceNames.map((name) => loadBase(journal, link, name, 'Interface'));
  delayingWarnings(() => {
    assemble(link, parent, interfaces);
    link.isNearlyDone = true;
    if (link.obligations.length > 0) loadMissingClasses(link);
    finish(link);
  });
  return link.cls;
}

function linkClass(template: ClassTemplate, journal = NO_JOURNAL): PhpClass {
  const link = journal.once(() => new Link(createClass(template)));
  const { links, missingClasses } = linking();
  links.set(link.cls.key, link);
  return journal.finally(
    () => completeLink(journal, link),
    () => {
      links.delete(link.cls.key);
      if (links.size === 0) missingClasses.clear();
    },
  );
}

/** The message for a class name that is taken (zend_class_redeclaration_error). */
export function redeclarationMessage(existing: PhpClass, name = existing.displayName): string {
  const previously = existing.isBuiltin ? '' : ` (previously declared in ${existing.file}:${existing.line})`;
  return `Cannot redeclare ${existing.kind} ${name}${previously}`;
}

/** For an instruction. One that makes an object of an anonymous class finds the class when it starts over. */
export function declareClass(template: ClassTemplate): PhpClass {
  return mayInstructionStartOver()
    ? withJournal(declare, [template], startOver)
    : asRestOf(DECLARES, declare, template);
}

function declare(journal: Journal, template: ClassTemplate): PhpClass {
  const key = lowerCase(template.name);
  if (!isCellFile(template.file) || template.node.name === null) return declareUnder(journal, key, template);
  const { declaredAhead, upcoming } = rerun();
  if (journal.once(() => declaredAhead.delete(template))) return request.classes.get(key)!;
  journal.once(() => {
    upcoming.delete(key);
    for (const name of [template.parentName ?? [], template.interfaceNames, template.traitNames].flat()) {
      declareAhead(name);
    }
  });
  return recordingLatest(key, template, () => declareUnder(journal, key, template));
}

/**
 * Records a cell's latest declaration of a class. The class is off that list while it is declared, so that two classes
 * which extend each other cannot refresh each other for ever.
 */
function recordingLatest(key: string, template: ClassTemplate, link: () => PhpClass): PhpClass {
  const { latest } = rerun();
  latest.delete(key);
  const cls = link();
  latest.set(key, template);
  return cls;
}

function declareUnder(journal: Journal, key: string, template: ClassTemplate): PhpClass {
  const existing = journal.recall(loadedClass(key) ?? linking().links.get(key)?.cls);
  if (existing === undefined) return linkClass(template, journal);
  if (existing.isAnonymous) return existing;
  if (!isFromEarlierCell(existing.file, template.file)) {
    throw compileError(redeclarationMessage(existing), template.file, template.node.line);
  }
  return isUpToDate(existing, template) ? existing : replaceClass(existing, template);
}

/** If the running cell declares this class again further down, it does so now. */
function declareAhead(name: string): PhpClass | null {
  const key = lowerCase(name);
  const template = isUpcoming(key) ? rerun().upcoming.get(key) : null;
  if (!template) return null;
  const cls = declare(NO_JOURNAL, template);
  rerun().declaredAhead.add(template);
  return cls;
}

function replaceClass(existing: PhpClass, template: ClassTemplate): PhpClass {
  const cls = linkClass(template);
  if (existing.file !== cls.file) declarations().replacements.push({ kind: existing.kind, name: existing.name });
  refreshDependents({ type: 'class', key: cls.key }, template.file);
  return cls;
}

/** Links again the classes that this cell has already declared, where they depend on what it has just replaced. */
export function refreshDependents(replaced: Dependency, file: string | null): void {
  noteOutdated(replaced, file);
  const { latest } = rerun();
  for (const template of Array.from(latest.values())) {
    const key = lowerCase(template.name);
    const isStale = latest.has(key) && template.file === file && !isUpToDate(request.classes.get(key)!, template);
    if (isStale) recordingLatest(key, template, () => replaceClass(request.classes.get(key)!, template));
  }
}

/** Whether every override can be judged with the classes that are loaded (zend_can_early_bind). */
function canJudgeOverrides(template: ClassTemplate, parent: PhpClass): boolean {
  const link = new Link(createClass(template));
  const { cls } = link;
  const { links, missingClasses } = linking();
  const alreadyMissing = new Set(missingClasses);
  links.set(cls.key, link);
  try {
    const verdicts = [
      ...pairs(cls.methods, parent.methods).map(
        ([own, base]) => contractOf(base) && compareSignatures(scoped(own), scoped(contractOf(base)!)),
      ),
      ...pairs(cls.properties, parent.properties).map(
        ([own, base]) => base.visibility !== 'private' && comparePropertyTypes(own, base),
      ),
      ...pairs(cls.constants, parent.constants).map(([own, base]) => compareConstantTypes(own, base)),
    ];
    return verdicts.find((verdict) => verdict === 'no' || verdict === 'unknown') !== 'unknown';
  } finally {
    links.delete(cls.key);
    for (const name of missingClasses) if (!alreadyMissing.has(name)) missingClasses.delete(name);
  }
}

function pairs<Member>(own: Map<string, Member>, inherited: Map<string, Member>): [Member, Member][] {
  return [...inherited].filter(([key]) => own.has(key)).map(([key, base]) => [own.get(key)!, base]);
}

function hasSetterType({ node }: ClassTemplate): boolean {
  const hooks = node.members.flatMap((member) =>
    member.kind === 'properties' ? member.items.flatMap((item) => item.hooks ?? []) : [],
  );
  return hooks.some((hook) => hook.params?.[0]?.type);
}

/**
 * Declares a top-level class while its file is compiled, if PHP would, so that code above the declaration can use it.
 */
export function tryEarlyBinding(template: ClassTemplate): boolean {
  const { interfaceNames, traitNames, parentName } = template;
  const key = lowerCase(template.name);
  if (isUpcoming(key) && isCellFile(template.file)) rerun().upcoming.set(key, template);
  if (interfaceNames.length > 0 || traitNames.length > 0 || hasSetterType(template)) return false;
  const existing = loadedClass(key);
  if (linking().links.has(key) || (existing !== null && !isFromEarlierCell(existing.file, template.file))) return false;
  if (parentName !== null) {
    const parent = findClass(parentName, false);
    if (parent === null || isUpcoming(parent.key) || !canJudgeOverrides(template, parent)) return false;
  }
  declare(NO_JOURNAL, template);
  return true;
}
