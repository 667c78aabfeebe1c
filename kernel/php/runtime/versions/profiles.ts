// Every difference between PHP versions that dtor models. The engine is PHP 8.5, and nothing else in it compares
// versions: it asks `request.profile` for a trait. Three lists are kept apart: messages in wording-*.ts, built-ins in
// newer-names.json, and grammar in syntax/features.ts.
import { Immutable } from '../immutable.ts';

export const VERSIONS = ['7.4', '8.2', '8.5'] as const;
export type Version = (typeof VERSIONS)[number];

/**
 * A trait is named for what PHP 8.5 does, and maps to the first of the modelled versions that does it. Its comment says
 * what the **earlier** versions do instead. With no comment, they just do not do it.
 */
const TRAITS = {
  // How a script ends
  destructsAfterUncaughtException: '8.2',
  /** Like a fatal error, `exit` abandons the frames: their locals go in the last sweep of shutdown. */
  exitUnwinds: '8.2',
  /** It is a statement of its own, which prints any operand but an int. */
  exitIsFunction: '8.5',
  /** The handler is not called for what a shutdown function or a late destructor throws. */
  handlesExceptionsAtShutdown: '8.5',
  autoloadsWhileStreamsClose: '8.5',
  fatalErrorsHaveTraces: '8.5',
  /** A script that has failed keeps its exit status, whatever happens during shutdown. */
  shutdownOverridesExitStatus: '8.2',

  // The collector
  /** What it has destructed waits for the next collection to be freed. */
  collectorReruns: '8.2',
  /** It takes a value's children from the last to the first. */
  collectorTakesFirstChildFirst: '8.2',
  collectorMindsTemporaries: '8.2',
  /** Once raised, the threshold comes down to 10,000; and only a collection that frees little raises it. */
  collectorKeepsItsThreshold: '8.2',
  /** Its count includes the strings and resources that go with the garbage. */
  collectorCountsOnlyContainers: '8.5',
  /** A WeakMap holds its values strongly, even one that holds its own key. */
  collectorSeesThroughWeakMaps: '8.5',
  timesTheCollector: '8.5',

  // Lifetimes
  /** Switching fibers in a destructor, or during a collection, throws a FiberError. */
  destructorsSwitchFibers: '8.5',
  /** A generator lets go of the closure that it came from as soon as it finishes. */
  generatorsKeepTheirClosure: '8.5',
  /** A subclass has its own copy of an inherited method's static variables. */
  inheritedMethodsShareStatics: '8.2',
  /** An object whose constructor is out of reach is destructed. */
  hiddenConstructorFails: '8.2',
  /** `unset($storage[$object])` rewinds an SplObjectStorage, as `detach()` does. */
  storageUnsetKeepsPosition: '8.2',
  /** A trace shares the reference of an argument that was passed by reference. */
  tracesCopyReferences: '8.2',

  // Memory
  /** Each element of a list takes 32 bytes, not 16. */
  packsListsTightly: '8.2',

  // Declarations
  delaysCompileWarnings: '8.5',
  /** The last declaration of a static variable wins. */
  refusesDuplicateStatics: '8.5',
  /** An initializer is a constant expression. */
  staticsTakeAnyInitializer: '8.5',
  initializersTakeNew: '8.2',
  /** Closures, first-class callables and casts are no constant expressions. */
  initializersTakeClosures: '8.5',
  hasStringable: '8.2',
  /** `mixed` and `never` are class names, and `null`, `false` and `true` are no types. */
  hasPhp8Types: '8.2',
  hasFinalConstants: '8.2',
  overridesInterfaceConstants: '8.2',
  hasTraitConstants: '8.2',
  hasAbstractPrivateMethods: '8.2',
  hasFinalProperties: '8.5',
  hasFinalTraitAliases: '8.5',
  /** `__clone` cannot write a readonly property. */
  clonesReinitializeReadonly: '8.5',
  namesClosuresByPlace: '8.5',
  aliasesBuiltinClasses: '8.5',

  // Operators and calls
  /** A number is compared with any string as with the number that the string starts with, so `0 == 'a'`. */
  comparesNumbersWithTextAsText: '8.2',
  /** Arithmetic takes a string that is no number, an object or a resource, with a warning at most. */
  arithmeticRefusesNonNumbers: '8.2',
  /**
   * Division by zero, an undefined constant, a write to a property or an element of a scalar, an illegal offset and
   * their like only warn.
   */
  misuseThrows: '8.2',
  /** A built-in that dislikes an argument warns, and returns null or false. */
  builtinsThrowOnBadArguments: '8.2',
  /** Calling a method statically that is not static is deprecated. */
  refusesStaticCallOfMethod: '8.2',
  /** `$object::class` does not compile. */
  namesTheClassOfAnObject: '8.2',
  /** `...` refuses a string key, and call_user_func_array() ignores it. */
  unpacksStringKeys: '8.2',
  /** version_compare() takes any start of an operator, and gives null for what is none. */
  versionOperatorsAreExact: '8.2',
  iteratorFunctionsTakeArrays: '8.2',
  /** `@` hides fatal errors too. */
  silenceSparesFatalErrors: '8.2',

  // Settings
  /** `assert.exception` is off by default. */
  assertionsThrow: '8.2',
  /** A function in `disable_functions` stays declared, and warns. dtor refuses the setting there. */
  disabledFunctionsVanish: '8.2',
  /** `disable_classes` empties a class. dtor refuses the setting there. */
  ignoresDisableClasses: '8.5',

  // What dumps show
  /** var_dump() shows a float with `precision` digits. */
  dumpsShortestFloats: '8.2',
  /** debug_zval_dump() marks a reference with `&`, and gives what is interned a count of 1. */
  dumpsReferencesApart: '8.2',
  dumpsPackedArrays: '8.5',
  dumpsWeakTargets: '8.5',

  // PDO
  /** Its error mode starts as silent. */
  pdoThrowsByDefault: '8.2',
  /** SQLite's integers and floats are fetched as strings. */
  pdoFetchesNumbers: '8.2',
  /** It knows only of a transaction that `beginTransaction()` began. */
  pdoSeesTransactionsInSql: '8.5',
  deprecatesDataSourceFiles: '8.5',

  // Diagnostics that take more than a change of wording
  capitalizesMessages: '8.2',
  namesClosedStreams: '8.5',
  announcesPhp9Errors: '8.5',
  deprecatesLooseBytes: '8.5',
  deprecatesDefaultCsvEscape: '8.5',
  deprecatesOutputFromHandlers: '8.5',
  deprecatesSessionCallbacks: '8.5',
  deprecatesBareGetClass: '8.5',
  compilesSprintf: '8.5',
  deprecatesAssertOptions: '8.5',
  deprecatesBackticks: '8.5',
  deprecatesDollarBrace: '8.2',
  deprecatesUserErrors: '8.5',
  deprecatesResponseHeaderVariable: '8.5',
} as const satisfies Record<string, Version>;

export type Profile = Immutable & { readonly version: Version } & { readonly [Trait in keyof typeof TRAITS]: boolean };

class ProfileBase extends Immutable {}

/** For any release, such as the `since` of a deprecation. */
export function isAtLeast(version: Version, release: string): boolean {
  return Number.parseFloat(version) >= Number.parseFloat(release);
}

export function profileOf(version: Version): Profile {
  const traits = Object.entries(TRAITS).map(([trait, since]) => [trait, isAtLeast(version, since)]);
  return Object.assign(new ProfileBase(), { version }, Object.fromEntries(traits)) as Profile;
}
