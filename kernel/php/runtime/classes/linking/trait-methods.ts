// Copying the methods of traits into a class, under its `as` and `insteadof` rules.
import { lowerCase } from '../../../values/bytes.ts';
import type { PhpFunction } from '../../calls/function.ts';
import type { TraitAlias } from '../class-template.ts';
import type { PhpClass, Visibility } from '../class.ts';
import { type Link, peekClass } from './link.ts';
import { checkMagicMethod } from './magic-methods.ts';
import { checkModifiers, checkSignature, copyMethod, warnOfFinalPrivateMethod } from './methods.ts';

export class TraitMethods {
  private readonly link: Link;
  private readonly excluded = new Set<PhpFunction>();
  private readonly aliases = new Map<TraitAlias, PhpFunction>();

  /** Checks the class's `insteadof` and `as` rules (zend_traits_init_trait_structures). */
  constructor(link: Link) {
    this.link = link;
    const { traitPrecedences, traitAliases } = link.cls.template;
    for (const { trait, method, excluded } of traitPrecedences) {
      this.addPrecedence(this.usedTrait(trait), method, excluded);
    }
    for (const alias of traitAliases) this.aliases.set(alias, this.aliasedMethod(alias));
  }

  /** The concrete methods are bound before the parent's are inherited, and the abstract ones after. */
  bind(wantAbstract: boolean): void {
    const { cls } = this.link;
    const added: PhpFunction[] = [];
    for (const trait of cls.traits) {
      for (const fn of trait.methods.values()) {
        if (fn.isAbstract === wantAbstract) {
          added.push(...this.copiesOf(fn).filter((copy) => this.add(copy, fn, added)));
        }
      }
    }
    // Until now each had its trait as its scope, so that error messages name the trait.
    for (const fn of added) fn.scope = cls;
  }

  private usedTrait(name: string): PhpClass {
    const { link } = this;
    const trait = peekClass(name);
    if (trait === null) return link.fail(`Could not find trait ${name}`);
    if (trait.kind !== 'trait') {
      link.fail(`Class ${trait.name} is not a trait, Only traits may be used in 'as' and 'insteadof' statements`);
    }
    if (!link.cls.traits.includes(trait)) {
      link.fail(`Required Trait ${trait.name} wasn't added to ${link.cls.displayName}`);
    }
    return trait;
  }

  private addPrecedence(trait: PhpClass, method: string, excludedNames: string[]): void {
    const { link } = this;
    const key = lowerCase(method);
    if (!trait.methods.has(key)) {
      link.fail(`A precedence rule was defined for ${trait.name}::${method} but this method does not exist`);
    }
    for (const name of excludedNames) {
      const loser = this.usedTrait(name);
      const fn = loser.methods.get(key);
      if (fn !== undefined && this.excluded.has(fn)) {
        link.fail(
          `Failed to evaluate a trait precedence (${method}). ` +
            `Method of trait ${loser.name} was defined to be excluded multiple times`,
        );
      }
      if (fn !== undefined) this.excluded.add(fn);
      if (loser === trait) {
        link.fail(
          `Inconsistent insteadof definition. The method ${method} is to be used from ${trait.name}, ` +
            `but ${trait.name} is also on the exclude list`,
        );
      }
    }
  }

  private aliasedMethod({ trait: traitName, method, alias }: TraitAlias): PhpFunction {
    const { link } = this;
    const key = lowerCase(method);
    if (traitName !== null) {
      const trait = this.usedTrait(traitName);
      return (
        trait.methods.get(key) ??
        link.fail(`An alias was defined for ${trait.name}::${method} but this method does not exist`)
      );
    }
    const [first, second] = link.cls.traits.filter((trait) => trait.methods.has(key));
    if (first === undefined && alias === null) {
      link.fail(`The modifiers of the trait method ${method}() are changed, but this method does not exist. Error`);
    }
    if (first === undefined) {
      link.fail(`An alias (${alias}) was defined for method ${method}(), but this method does not exist`);
    }
    if (second !== undefined) {
      const advice = `Use ${first.name}::${method} or ${second.name}::${method} to resolve the ambiguity`;
      link.fail(
        `An alias was defined for method ${method}(), which exists in both ${first.name} and ${second.name}. ${advice}`,
      );
    }
    return first.methods.get(key)!;
  }

  private copiesOf(fn: PhpFunction): PhpFunction[] {
    const rules = [...this.aliases].filter(([, aliased]) => aliased === fn).map(([rule]) => rule);
    const copies = rules.filter(({ alias }) => alias !== null).map((rule) => this.adapt(fn, rule));
    const modifierRule = rules.findLast(({ alias }) => alias === null);
    if (!this.excluded.has(fn)) copies.push(this.adapt(fn, modifierRule));
    return copies;
  }

  private adapt(fn: PhpFunction, rule: TraitAlias | undefined): PhpFunction {
    const copy = copyMethod(fn, fn.scope);
    copy.name = rule?.alias ?? fn.name;
    if (rule?.modifier === 'final') copy.isFinal = true;
    else if (rule?.modifier) copy.visibility = rule.modifier as Visibility;
    if (copy.isFinal && !fn.isFinal && copy.visibility === 'private' && lowerCase(copy.name) !== '__construct') {
      warnOfFinalPrivateMethod(this.link.cls.file, this.link.cls.line);
    }
    return copy;
  }

  /** Adds a trait's method unless the class has its own, and says whether it did (zend_add_trait_method). */
  private add(copy: PhpFunction, original: PhpFunction, added: PhpFunction[]): boolean {
    const { link } = this;
    const { cls } = link;
    const key = lowerCase(copy.name);
    const existing = cls.methods.get(key);
    if (existing === undefined) {
      if (copy.name !== original.name) checkMagicMethod(cls.displayName, copy.name, copy);
      cls.methods.set(key, copy);
      return true;
    }
    const isFromTrait = existing.scope !== cls && existing.scope!.kind === 'trait';
    if (isFromTrait && existing.signature === copy.signature && existing.visibility === copy.visibility) return false;
    if (copy.isAbstract) {
      const requirement = Object.assign(copyMethod(copy, copy.scope), { name: original.name });
      checkModifiers(link, existing, requirement);
      checkSignature(
        link,
        { fn: existing, scope: isFromTrait ? cls : existing.scope! },
        { fn: requirement, scope: cls },
      );
      link.overriding.add(existing);
    } else if (isFromTrait || added.includes(existing)) {
      link.fail(
        `Trait method ${original.displayName} has not been applied as ${cls.displayName}::${copy.name}, ` +
          `because of collision with ${existing.displayName}`,
      );
    }
    return false;
  }
}
