// A setting is honoured as PHP honours it, or refused. None is accepted and then ignored.
import { spawnSync } from 'node:child_process';
import { realpathSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { runInProcess } from '../../../tools/conformance/run-case.mjs';
import { phpFlags } from '../../../tools/support/programs.mjs';
import { describeWith } from '../../support/needs.ts';
import { dtor, scratchFolder } from '../../support/paths.ts';

const folder = realpathSync(scratchFolder());
const script = join(folder, 'main.php');
const FILES = {
  'pre.php': `class Noisy { function __destruct() { echo "gone\n"; } }
    static $kept = new Noisy; unset($kept); $shared = 'set before'; print_r(get_included_files());`,
  'post.php': 'echo "after\n"; print_r(get_included_files()); debug_print_backtrace();',
  'throws.php': 'throw new Exception;',
  'handled.php': 'set_exception_handler(function () { echo "handled\n"; }); throw new Exception;',
};
for (const [name, code] of Object.entries(FILES)) writeFileSync(join(folder, name), `<?php ${code}`);

function spawn(command: string, args: string[], settings: string[], code: string) {
  writeFileSync(script, `<?php ${code}`);
  return spawnSync(command, [...args, ...settings.flatMap((one) => ['-d', one]), script], {
    cwd: folder,
    encoding: 'latin1',
  });
}

function onDtor(settings: string[], code: string) {
  const ini = settings.map((one) => one.split(/=(.*)/s, 2));
  const { output, status, auditProblems, fault } = runInProcess(script, `<?php ${code}`, { ini });
  if (fault !== undefined) throw fault;
  expect(auditProblems).toEqual([]);
  return { output, status };
}

describeWith(['php8.5'], 'settings', (php) => {
  it.each<[string[], string]>([
    [['auto_prepend_file=pre.php', 'auto_append_file=post.php'], 'echo $shared; return;'],
    [['auto_append_file=post.php'], 'echo "main"; exit(3);'],
    [['auto_prepend_file=missing.php'], 'echo "main";'],
    [['auto_append_file=missing.php'], 'echo "main";'],
    [['auto_prepend_file=throws.php'], 'echo "main";'],
    [['auto_prepend_file=handled.php'], 'echo "main";'],
    [['auto_prepend_file=none'], 'echo "main";'],
    [['output_buffering=On'], 'print_r(ob_get_status(true)); var_dump(headers_sent());'],
    [['output_buffering=100'], 'print_r(ob_get_status(true));'],
    [['output_handler=str_pad', 'output_buffering=1'], 'print_r(ob_get_status(true));'],
    [['output_handler=missing'], 'echo ob_get_level();'],
    [['variables_order=G'], 'var_dump($_ENV, $_SERVER, $argc);'],
    [['auto_globals_jit=0'], 'var_dump(array_key_exists("_REQ" . "UEST", $GLOBALS));'],
    [
      ['disable_functions=strlen, strrev'],
      'function strrev() { return 1; } var_dump(function_exists("strlen"), strrev()); strlen("a");',
    ],
    [['allow_url_fopen=0'], 'var_dump(fopen("data:,a", "r"), file_get_contents("php://memory"));'],
    [['allow_url_include=1'], 'include "data:,included";'],
    [['html_errors=1', 'docref_root=/manual/', 'docref_ext=.html'], 'file_get_contents("missing");'],
    [['ignore_repeated_errors=1', 'ignore_repeated_source=1'], 'echo $a;\necho $a;'],
    [['assert.active=0', 'display_startup_errors=0'], 'echo $a;'],
    [['session.auto_start=1', `session.save_path="${folder}"`], 'var_dump(session_status(), $_SESSION);'],
    [
      ['default_charset=ISO-8859-1'],
      'var_dump(mb_internal_encoding(), mb_strlen("\\u{e9}"), iconv_strlen("\\u{e9}"));',
    ],
    [
      [],
      `ini_set('internal_encoding', 'ASCII'); echo mb_internal_encoding(); mb_internal_encoding('UTF-16');
      ini_set('internal_encoding', 'UTF-8'); echo mb_internal_encoding();`,
    ],
    [['mbstring.internal_encoding=ASCII'], 'echo mb_internal_encoding();'],
    [
      ['mbstring.language=uni', 'mbstring.detect_order=UTF-8,ASCII', 'mbstring.substitute_character=long'],
      'var_dump(mb_language(), mb_detect_order(), mb_substitute_character());',
    ],
    [
      [
        'html_errors=off',
        'error_reporting=E_ALL & ~E_NOTICE',
        'user_agent=a b;c',
        'from="a=b"',
        'own=PHP_INT_SIZE',
        'precision=-5',
      ],
      `var_dump(array_map('ini_get', ['html_errors', 'error_reporting', 'user_agent', 'from']), get_cfg_var('own'));
      ini_set('precision', 3); ini_restore('precision'); echo ini_get('precision');`,
    ],
    [[], 'ini_set("error_reporting", "E_ALL"); echo error_reporting();'],
    [['date.timezone=Nowhere'], 'echo date_default_timezone_get();'],
    [['short_open_tag=0', 'error_prepend_string=<'], 'echo $a; ?><? echo 1;'],
  ])('%j: %s', (settings, code) => {
    const { stdout, status } = spawn(php, phpFlags, settings, code);
    expect(onDtor(settings, code)).toEqual({ output: stdout, status });
  });

  it('has every setting of its extensions, with the default and the access level that PHP gives it', () => {
    const code = `$all = ini_get_all();
      foreach (get_loaded_extensions() as $extension)
        $owners[$extension] = (new ReflectionExtension($extension))->getINIEntries();
      echo json_encode([$owners, array_map(fn ($one) => [$one['global_value'], $one['access']], $all)]);`;
    const [ownOwners, own] = JSON.parse(onDtor([], code).output);
    const [owners, real] = JSON.parse(spawn(php, phpFlags, [], code).stdout);
    const names = Object.keys(ownOwners).flatMap((extension) => Object.keys(owners[extension]));
    const expected = Object.fromEntries(names.map((name) => [name, real[name]]));
    expect(own).toEqual({ ...expected, memory_limit: ['1G', 7], extension_dir: ['', 4] });
  });
});

it.each([
  'open_basedir=/',
  'auto_detect_line_endings=1',
  'error_log=syslog',
  'session.use_trans_sid=1',
  'mbstring.language=Japanese',
])('ini_set() refuses %s with a warning', (setting) => {
  const [name, value] = setting.split('=');
  const { output } = onDtor([], `var_dump(ini_set('${name}', '${value}'), ini_get('${name}') === '${value}');`);
  expect(output).toContain(`Warning: ini_set(): dtor does not support ${setting} in `);
  expect(output).toContain('bool(false)\nbool(false)');
});

it.each([
  [[], 'open_basedir=/srv', 'dtor does not support open_basedir=/srv'],
  [['--php', '8.2'], 'disable_classes=ArrayObject', 'dtor does not support disable_classes=ArrayObject'],
  [[], 'from=a(b', 'from=a(b is not valid in php.ini. Put the value in double quotes'],
])('dtor run %j -d %s does not run the script', (flags, setting, message) => {
  const result = spawn(process.execPath, [dtor, 'run', ...flags], [setting], 'echo "ran";');
  expect(result).toMatchObject({ stdout: '', stderr: `dtor: ${message}\n`, status: 1 });
});

it('says that it loads no extension, unless it has that one', () => {
  const { output } = onDtor(['extension=ctype', 'extension=gd.so'], 'echo "ran";');
  expect(output).toMatch(/^\nWarning: PHP Startup: Unable to load dynamic library 'gd.so' .*\nran$/);
});
