// The extensions that the user's php.ini loads. PHP runs without that file, so that no other setting of it counts.

/** Profilers and the like change what the engine does. So do Xdebug and OPcache, which no `extension` line loads. */
const INTRUSIVE =
  /^(?:pcov|uopz|runkit7?|xhprof|tideways\w*|blackfire|newrelic|ddtrace|datadog\w*|spx|snuffleupagus|opentelemetry)$/;

/** For the one run with php.ini: nothing of the user's may run, and nothing may keep the question from its answer. */
export const ASKING_SETTINGS = [
  'auto_prepend_file=',
  'auto_append_file=',
  'opcache.enable_cli=0',
  'xdebug.mode=off',
  'session.auto_start=0',
  'disable_functions=',
  'open_basedir=',
  'output_handler=',
  'zlib.output_compression=0',
  'display_errors=0',
  'log_errors=0',
];

/** Prints the folder of the extensions, and the name and the file of each that has loaded. */
export const EXTENSIONS_QUESTION = String.raw`
  $folder = explode("\0", ini_get('extension_dir'))[0];
  echo "\nfolder\t", realpath($folder) ?: $folder, "\n";
  foreach (array_merge([php_ini_loaded_file()], explode(",\n", (string) php_ini_scanned_files())) as $ini) {
    foreach (preg_grep('/^\s*extension\s*=/i', $ini ? (file(trim($ini)) ?: []) : []) as $line) {
      $file = (string) current(parse_ini_string($line) ?: []);
      $name = strtolower(preg_replace('/^php_|\.(so|dll)$/', '', basename($file)));
      if (extension_loaded($name)) echo "extension\t$name\t$file\n";
    }
  }`;

/** The settings that load them. `builtIn` are those that PHP has with no php.ini, in lower case. */
export function extensionSettings(answer: string, builtIn: string[]): string[] {
  const files = new Map([...answer.matchAll(/^extension\t(.*)\t(.*)$/gm)].map(([, name, file]) => [name, file]));
  const wanted = [...files].filter(([name]) => !builtIn.includes(name) && !INTRUSIVE.test(name));
  const folder = /^folder\t(.*)$/m.exec(answer)?.[1];
  return wanted.length === 0 ? [] : [`extension_dir="${folder}"`, ...wanted.map(([, file]) => `extension="${file}"`)];
}
