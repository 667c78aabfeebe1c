// How the versions of PHP differ in what they do. A trait is named for what PHP 8.5 does. It has the version that
// brought it, and a sentence about that change, which `%%compare` and docs/versions.md show.
import type { Release } from '../../syntax/features.ts';

export const TRAITS = {
  // How a script ends
  destructsAfterUncaughtException: ['8.0', 'An uncaught exception no longer skips the destructors of what is alive'],
  exitUnwinds: ['8.0', '`exit` releases the variables of the running functions. They used to go after the globals'],
  shutdownOverridesExitStatus: ['8.0', 'An `exit` or an error during shutdown replaces an exit status other than 0'],
  handlesExceptionsAtShutdown: ['8.3', 'The exception handler also takes what is thrown during shutdown'],
  exitIsFunction: ['8.4', '`exit` is a function. It used to print any operand but an int'],
  autoloadsWhileStreamsClose: ['8.4', 'Classes are still autoloaded while shutdown closes the streams'],
  fatalErrorsHaveTraces: ['8.5', 'A fatal error has a stack trace'],

  // The collector
  collectorKeepsItsThreshold: ['8.0', 'The number of roots that starts a collection stays at 10,001 or more'],
  collectorReruns: ['8.1', 'A collection frees what it has destructed. That used to wait for the next one'],
  collectorTakesFirstChildFirst: ['8.2', 'The collector visits the first thing that a value holds first, not last'],
  collectorMindsTemporaries: ['8.2', 'What an expression is still using is a possible root after a collection'],
  collectorSeesThroughWeakMaps: ['8.3', 'The collector frees a `WeakMap` entry whose value holds its own key'],
  timesTheCollector: ['8.3', '`gc_status()` has twelve fields, not four'],
  collectorCountsOnlyContainers: ['8.5', '`gc_collect_cycles()` no longer counts strings and resources'],

  // Lifetimes
  tracesCopyReferences: ['8.0', 'A stack trace copies an argument that was passed by reference'],
  inheritedMethodsShareStatics: ['8.1', "A subclass shares an inherited method's static variables with its parent"],
  hiddenConstructorFails: ['8.2', 'An object whose constructor is out of reach is not destructed'],
  storageUnsetKeepsPosition: ['8.2', '`unset($storage[$object])` no longer rewinds an `SplObjectStorage`'],
  packsListsTightly: ['8.2', 'An element of a list takes 16 bytes, not 32'],
  generatorsKeepTheirClosure: ['8.4', 'A finished generator holds its closure until it is freed itself'],
  destructorsSwitchFibers: ['8.4', 'A destructor may switch fibers. That used to throw a `FiberError`'],

  // Declarations
  hasStringable: ['8.0', 'A class with `__toString()` implements `Stringable`'],
  hasMixedType: ['8.0', '`mixed` is a type, not a class name, and `null` and `false` may be in a union'],
  hasAbstractPrivateMethods: ['8.0', 'A trait may have an abstract private method'],
  hasNeverType: ['8.1', '`never` is a type, not a class name'],
  initializersTakeNew: ['8.1', '`new` is allowed in a constant expression'],
  hasFinalConstants: ['8.1', 'A class constant may be final'],
  overridesInterfaceConstants: ['8.1', "A class may override an interface's constant"],
  hasLiteralTypes: ['8.2', '`null`, `false` and `true` are types of their own'],
  hasTraitConstants: ['8.2', 'A trait may have constants'],
  initializersReadProperties: ['8.2', "A constant expression may read an enum case's property"],
  refusesDuplicateStatics: ['8.3', 'Declaring a static variable twice is an error. The last declaration used to win'],
  staticsTakeAnyInitializer: ['8.3', "A static variable's first value may be any expression"],
  hasFinalTraitAliases: ['8.3', "A class may make a trait's method final"],
  clonesReinitializeReadonly: ['8.3', '`__clone()` may write a readonly property'],
  aliasesBuiltinClasses: ['8.3', '`class_alias()` takes a built-in class'],
  hasFinalProperties: ['8.4', 'A property may be final'],
  namesClosuresByPlace: ['8.4', 'A closure is named for its place, and no longer `{closure}`'],
  initializersTakeClosures: ['8.5', 'Closures, first-class callables and casts are allowed in a constant expression'],
  delaysCompileWarnings: ['8.5', 'An error handler hears of a compile warning only when the file has been compiled'],

  // Operators and calls
  comparesNumbersWithTextAsText: ['8.0', "A number is compared with other text as text, so `0 == 'a'` is false"],
  arithmeticRefusesNonNumbers: ['8.0', 'Arithmetic on what is no number throws. It used to warn at most'],
  misuseThrows: ['8.0', 'Division by zero, an undefined constant, an illegal offset and their like throw, not warn'],
  builtinsThrowOnBadArguments: ['8.0', 'A built-in throws on a bad argument. It used to warn, and give null or false'],
  refusesStaticCallOfMethod: ['8.0', 'Calling an instance method statically throws. It used to be deprecated'],
  namesTheClassOfAnObject: ['8.0', '`$object::class` is allowed'],
  silenceSparesFatalErrors: ['8.0', '`@` no longer hides fatal errors'],
  unpacksNamedArguments: ['8.0', 'A string key in `...` or in `call_user_func_array()` names an argument'],
  unpacksStringKeys: ['8.1', '`...` in an array takes string keys'],
  versionOperatorsAreExact: ['8.1', '`version_compare()` refuses an abbreviated operator'],
  iteratorFunctionsTakeArrays: ['8.2', '`iterator_to_array()` and `iterator_count()` take an array'],
  compilesSprintf: ['8.4', 'A simple `sprintf()` is compiled as an interpolation, and may make no new string'],

  // Settings
  assertionsThrow: ['8.0', 'A failed `assert()` throws by default. It used to warn'],
  disabledFunctionsVanish: ['8.0', 'A function in `disable_functions` is undefined. Before, dtor refuses the setting'],
  ignoresDisableClasses: ['8.5', '`disable_classes` is gone. Before, dtor refuses the setting'],

  // Dumps
  dumpsShortestFloats: ['8.0', '`var_dump()` shows all the digits that a float needs'],
  dumpsReferencesApart: ['8.1', '`debug_zval_dump()` shows references as values, and says `interned`'],
  dumpsPackedArrays: ['8.4', '`debug_zval_dump()` says `packed`'],
  dumpsWeakTargets: ['8.4', 'A dump of a `WeakReference` shows its object'],

  // PDO
  pdoThrowsByDefault: ['8.0', "PDO's error mode starts as exceptions, not as silent"],
  pdoFetchesNumbers: ['8.1', "PDO fetches SQLite's integers and floats as numbers, not as strings"],
  pdoSeesTransactionsInSql: ['8.4', '`PDO::inTransaction()` sees a transaction that was begun in SQL'],
  deprecatesDataSourceFiles: ['8.5', 'A `uri:` data source is deprecated'],

  // Diagnostics that take more than a change of wording
  capitalizesMessages: ['8.0', '"Failed to open stream" has a capital'],
  deprecatesDollarBrace: ['8.2', '`"${name}"` is deprecated'],
  deprecatesBareGetClass: ['8.3', '`get_class()` with no argument is deprecated'],
  deprecatesAssertOptions: ['8.3', 'The `assert.*` settings are deprecated'],
  deprecatesDefaultCsvEscape: ['8.4', 'Leaving out the `$escape` of a CSV function is deprecated'],
  deprecatesSessionCallbacks: ['8.4', 'Separate callbacks in `session_set_save_handler()` are deprecated'],
  deprecatesUserErrors: ['8.4', '`trigger_error()` with `E_USER_ERROR` is deprecated'],
  dropsStrictLevel: ['8.4', '`E_ALL` no longer includes `E_STRICT`'],
  namesClosedStreams: ['8.5', 'The error for a closed stream names the argument'],
  announcesPhp9Errors: ['8.5', 'Some warnings say that they will be errors in PHP 9'],
  deprecatesLooseBytes: ['8.5', '`ord()` and `chr()` of anything but one byte are deprecated'],
  deprecatesOutputFromHandlers: ['8.5', 'Output from an output handler is deprecated'],
  deprecatesBackticks: ['8.5', 'The backtick operator is deprecated'],
  deprecatesResponseHeaderVariable: ['8.5', '`$http_response_header` is deprecated'],
} satisfies Record<string, [since: Release, summary: string]>;
