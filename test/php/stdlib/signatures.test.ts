import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import '../../../kernel/php/stdlib/library.ts';
import { builtins } from '../../../kernel/php/runtime/natives/builtin-registry.ts';
import { phpFlags } from '../../../tools/support/programs.mjs';
import { describeWith } from '../../support/needs.ts';
import { dtor, root, scratchFolder } from '../../support/paths.ts';

/** Constants whose values describe a build or a machine. They must exist, with any value. */
const LOCAL_CONSTANT = new RegExp(
  String.raw`^(PHP_(\w*VERSION\w*|OS\w*|BINARY|\w+DIR|PREFIX|CONFIG_\w+|BUILD_\w+|ZTS)|` +
    String.raw`PCRE_VERSION\w*|LIBXML_\w*VERSION|ZEND_THREAD_SAFE|DEFAULT_INCLUDE_PATH|PEAR_\w+)$`,
);

function describedBy(command: string, args: string[]): Map<string, string> {
  const lines = execFileSync(command, args, { encoding: 'latin1', maxBuffer: 1 << 26 })
    .trimEnd()
    .split('\n');
  return new Map(
    lines
      .map((line) => /^([^\t]*)\t?(.*)$/s.exec(line)!)
      .map(([, name, text]) => [name, LOCAL_CONSTANT.test(name) ? '' : text]),
  );
}

describeWith(['php8.5'], 'the built-ins', (php) => {
  it('are declared as Reflection in real PHP describes them', () => {
    const ofPhp = (names: string[]) => names.filter((name) => !/^(?:dtor\\|xdebug_debug_zval$)/i.test(name));
    const names = {
      functions: ofPhp([...builtins.functions.keys()]),
      classes: ofPhp([...builtins.classes.keys()]),
      constants: ofPhp([...builtins.constants.keys()]),
    };
    const script = join(scratchFolder(), 'signatures.php');
    const prelude = `<?php $names = json_decode(<<<'JSON'\n${JSON.stringify(names)}\nJSON, true);`;
    writeFileSync(
      script,
      readFileSync(join(root, 'test/php/stdlib/signatures.php'), 'utf8').replace('<?php', () => prelude),
    );

    const real = describedBy(php, [...phpFlags, script]);
    const ours = describedBy(process.execPath, [dtor, 'run', script]);
    const differences = [...new Set([...real.keys(), ...ours.keys()])]
      .filter((name) => real.get(name) !== ours.get(name))
      .map((name) => `${name}\n  PHP:  ${real.get(name)}\n  dtor: ${ours.get(name)}`);
    expect(differences).toEqual([]);
    expect(ours.size).toBeGreaterThan(Object.values(names).flat().length);
  });
});
