import { once } from 'node:events';
import {
  chmodSync,
  existsSync,
  linkSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  realpathSync,
  symlinkSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { dirname, join } from 'node:path';
import { afterEach, expect, it, vi } from 'vitest';
import { describeWith } from '../support/needs.ts';
import { scratchFolder } from '../support/paths.ts';
import { notebookWith } from '../support/session.ts';

afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

/** True on real PHP alone, so that it takes another branch than dtor. */
const ON_PHP = 'extension_loaded("phar")';

const FILES = {
  'work/keep.txt': 'kept',
  'work/log.txt': 'one\n',
  'work/data/a.txt': 'a',
  'work/data/deep/b.txt': 'b',
  'work/vendor/autoload.php': '<?php spl_autoload_register(fn ($name) => require __DIR__ . "/src/$name.php");',
  'work/vendor/src/Greeter.php': '<?php class Greeter { function hello() { return "hello"; } }',
  'work/vendor/src/native.php': '<?php return "same";',
  'work/vendor/src/polyfill.php': '<?php return "same";',
  'outside/other.txt': 'other',
  'outside/library/Lib/start.php': '<?php require_once "Lib/part.php"; require_once \'BASE/outside/library/last.php\';',
  'outside/library/Lib/part.php': '<?php echo "part";',
  'outside/library/last.php': '<?php echo "last";',
};

/** A notebook in BASE/work, whose temporary files go to BASE/tmp. */
async function project(cells: string[], prepare = (_base: string) => {}) {
  const base = realpathSync(scratchFolder());
  for (const [name, content] of Object.entries(FILES)) {
    mkdirSync(dirname(join(base, name)), { recursive: true });
    writeFileSync(join(base, name), content.replaceAll('BASE', base));
  }
  mkdirSync(join(base, 'tmp'));
  symlinkSync(join(base, 'outside'), join(base, 'work/out'));
  symlinkSync('../outside/other.txt', join(base, 'work/soft.txt'));
  symlinkSync('../outside/new.txt', join(base, 'work/dangling.txt'));
  linkSync(join(base, 'outside/other.txt'), join(base, 'work/hard.txt'));
  prepare(base);
  vi.stubEnv('TMPDIR', join(base, 'tmp'));
  vi.spyOn(process, 'cwd').mockReturnValue(join(base, 'work'));
  return { base, ...(await notebookWith(...cells.map((cell) => cell.replaceAll('BASE', base)))) };
}

function treeOf(path: string): unknown {
  const status = lstatSync(path);
  if (status.isSymbolicLink()) return readlinkSync(path);
  if (status.isFile()) {
    return [status.mode, status.mtimeMs, status.size, status.size < 1e6 && readFileSync(path, 'latin1')];
  }
  return [status.mode, Object.fromEntries(readdirSync(path).map((name) => [name, treeOf(join(path, name))]))];
}

describeWith(['php8.5', 'php7.4'], '%verify and files', (php, oldPhp) => {
  /** The verdicts, having checked that no file changed and that none was left behind. */
  async function verdicts(cells: string[], prepare?: (base: string) => void) {
    const { base, run } = await project(cells, prepare);
    const before = treeOf(base);
    vi.stubEnv('DTOR_PHP', `${php}:${oldPhp}`);
    const { facts, text } = await run('%verify --all');
    expect(treeOf(base)).toEqual(before);
    return { ...facts, text };
  }

  it.each<[string, ...string[]]>([
    ['an append', 'file_put_contents("log.txt", "two\n", FILE_APPEND); readfile("log.txt");'],
    ['an unlink', 'readfile("keep.txt"); var_dump(unlink("keep.txt"), file_exists("keep.txt"));'],
    ['a counter', 'echo $n = strlen(file_get_contents("keep.txt")); file_put_contents("keep.txt", $n);'],
    ['a write in the middle', '$f = fopen("keep.txt", "r+"); echo fread($f, 2); fwrite($f, "X"); ftruncate($f, 3);'],
    ['a new folder', 'var_dump(mkdir("x/y", 0777, true), touch("x/y/z"), scandir("x/y"), glob("*.txt"));'],
    [
      'a folder that moves',
      'print_r(scandir(".")); rename("data", "moved"); readfile("moved/deep/b.txt"); unlink("moved/a.txt");',
    ],
    ['a folder that goes', 'print_r(scandir("data/deep")); var_dump(unlink("data/deep/b.txt"), rmdir("data/deep"));'],
    ['a file that is replaced', 'readfile("keep.txt"); rename("log.txt", "keep.txt"); readfile("keep.txt");'],
    [
      'permissions and times',
      'echo fileperms("keep.txt"), filemtime("log.txt"); chmod("keep.txt", 0400); touch("log.txt", 5);',
    ],
    [
      '__DIR__',
      'var_dump(__DIR__, getcwd(), [realpath("keep.txt")], unlink(__DIR__ . "/keep.txt")); echo json_encode(__DIR__);',
    ],
    ['dirname(__FILE__)', 'var_dump(unlink(dirname(__FILE__) . "/keep.txt"));'],
    ['a path in a trace', 'function f($path) { echo new Exception; } f(__DIR__ . "/keep.txt");'],
    [
      '..',
      'file_put_contents("../outside/other.txt", "!", FILE_APPEND); readfile(dirname(__DIR__) . "/outside/other.txt");',
    ],
    ['chdir', 'chdir("../outside"); var_dump(unlink("other.txt"));'],
    [
      'an absolute path',
      '$in = "BASE/outside"; readfile("$in/other.txt"); var_dump(unlink(\'BASE/outside/other.txt\'));',
    ],
    [
      'symbolic links',
      'readfile("soft.txt"); file_put_contents("out/other.txt", "!"); readfile("soft.txt"); echo readlink("out");',
    ],
    [
      'a link to nothing yet',
      'var_dump(file_exists("out/new.txt")); file_put_contents("dangling.txt", "new"); readfile("out/new.txt");',
    ],
    [
      'hard links',
      'readfile("../outside/other.txt"); file_put_contents("hard.txt", "!"); readfile("../outside/other.txt");',
    ],
    [
      'new links',
      'symlink(__DIR__ . "/keep.txt", "s"); link("keep.txt", "h"); readfile("s"); ' +
        'file_put_contents("h", 1); readfile("s");',
    ],
    [
      'temporary files',
      '$t = tempnam(sys_get_temp_dir(), "a"); echo file_put_contents($t, "ab"), fwrite(tmpfile(), "c");',
    ],
    [
      'a session',
      'session_id("abc"); session_start(); echo $_SESSION["n"] = ($_SESSION["n"] ?? 0) + 1; session_write_close();',
    ],
    [
      'error_log',
      'ini_set("error_log", "log.txt"); error_log("a"); error_log("b", 3, "keep.txt"); echo count(file("log.txt"));',
    ],
    ['a data: URL', 'readfile("data://text/plain,abc");'],
    ['/dev/null', 'echo file_put_contents("/dev/null", "abc");'],
    ['a vendor folder', 'require "vendor/autoload.php"; echo (new Greeter)->hello();'],
    [
      'the include path',
      'set_include_path(get_include_path() . PATH_SEPARATOR . "BASE/outside/library"); require "Lib/start.php";',
    ],
    ['a polyfill', `echo require ${ON_PHP} ? "vendor/src/native.php" : "vendor/src/polyfill.php";`],
    [
      'a destructor that deletes',
      'class T { function __destruct() { var_dump(unlink(__DIR__ . "/keep.txt")); } } $t = new T;',
    ],
    ['a function of its own named as a guarded one', 'namespace A; function system() { echo 1; } system();'],
    [
      'several requests',
      ...['%reset', '%php 7.4', ''].map(
        (end) => `readfile("log.txt"); file_put_contents("log.txt", "x", FILE_APPEND);\n${end}`,
      ),
      'file_put_contents("log.txt", "");',
    ],
    [
      'a comparison',
      '%%compare 7.4 8.5\nreadfile(__DIR__ . "/keep.txt"); var_dump(unlink("keep.txt"));',
      'file_put_contents("keep.txt", "later");',
    ],
    ['an export', 'print_r(glob("*.php"));', '%export out.php'],
  ])('agrees, and changes no file, with %s', async (_, ...cells) => {
    const { agrees, text } = await verdicts(cells);
    expect(agrees, text).toBe(true);
  });

  it.each<[RegExp, string]>([
    [
      /other\.txt, which is put together as it runs/,
      'var_dump(file_put_contents(substr("xBASE/outside/other.txt", 1), "!", FILE_APPEND));',
    ],
    [/climbs out/, 'echo file_put_contents(str_repeat("../", 30) . "BASE/work/log.txt", "!", FILE_APPEND);'],
    [/outside the scratch copy/, `if (${ON_PHP}) unlink("BASE/work/keep.txt");`],
    [/outside the scratch copy/, `if (${ON_PHP}) { ini_set("error_log", "BASE/work/log.txt"); error_log("a"); }`],
    [/outside the scratch copy/, `if (${ON_PHP}) { session_save_path("BASE/work"); session_start(); }`],
    [/exec\(\), which can reach beyond/, `if (${ON_PHP}) exec("rm keep.txt");`],
    [
      /shell_exec\(\), which can reach beyond/,
      `if (${ON_PHP}) { $run = "shell_" . "exec"; $run("rm 'BASE/work/keep.txt'"); }`,
    ],
    [/proc_open\(\), which can reach beyond/, 'var_dump(function_exists("proc_open"));'],
    [/uses open_basedir/, 'var_dump(ini_get("open_basedir"));'],
    [/a file that the scratch copy lacks/, `if (${ON_PHP}) readfile("../outside/other.txt");`],
  ])('gives no verdict, and changes no file: %s', async (reason, cell) => {
    const { requests } = await verdicts([cell]);
    expect(requests).toMatchObject([{ agrees: null, reason: expect.stringMatching(reason) }]);
    expect(requests[0].reason).toContain('--in-place');
  });

  it.each(['', 'readfile("data:,a");'])('sends no request to a server, after %j', async (start) => {
    let requests = 0;
    const server = createServer((_, response) => response.end(String(++requests))).listen(0, '127.0.0.1');
    await once(server, 'listening');
    try {
      const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
      const { agrees, text } = await verdicts([`${start} try { readfile("${url}"); } catch (Error) {}`]);
      expect([agrees, requests, text]).toEqual([null, 0, expect.stringContaining('opens a URL')]);
    } finally {
      server.close();
    }
  });

  it('reports a branch that only PHP takes, which deletes only the copy', async () => {
    const { agrees, text } = await verdicts([`if (${ON_PHP}) var_dump(unlink("keep.txt"), unlink("data/a.txt"));`]);
    expect([agrees, text]).toEqual([false, expect.stringContaining('+ bool(true)\n+ bool(true)')]);
  });

  it('keeps no copy of a huge log that only grows, and says so where it would have needed one', async () => {
    const huge = (base: string) => truncateSync(join(base, 'work/log.txt'), 70e6);
    const append = 'echo filesize("log.txt"), fgets(fopen("log.txt", "r"));';
    expect((await verdicts([append, 'file_put_contents("log.txt", "x", FILE_APPEND);'], huge)).agrees).toBe(true);
    const { requests } = await verdicts([append, 'unlink("log.txt");'], huge);
    expect(requests).toMatchObject([{ agrees: null, reason: expect.stringMatching(/log\.txt.*at most 64 MB/) }]);
  });

  it('copies a folder that is read-only', async () => {
    const { base, run } = await project(['readfile("data/a.txt");'], (folder) =>
      chmodSync(join(folder, 'work/data'), 0o555),
    );
    expect((await run(`%verify --php ${php}`)).facts.agrees).toBe(true);
    chmodSync(join(base, 'work/data'), 0o755);
    expect(readdirSync(join(base, 'tmp'))).toEqual([]);
  });

  it('takes a PHP by a path from the folder of the notebook', async () => {
    const { run } = await project(['echo 1;'], (base) => symlinkSync(php, join(base, 'work/my-php')));
    expect((await run('%verify --php ./my-php')).facts.agrees).toBe(true);
  });

  it('runs on the real files with --in-place', async () => {
    const { base, run } = await project(['%%compare 8.5\nvar_dump(unlink("keep.txt"));']);
    expect((await run(`%verify --all --in-place --php ${php}`)).facts.agrees).toBe(true);
    expect(existsSync(join(base, 'work/keep.txt'))).toBe(false);
  });
});
