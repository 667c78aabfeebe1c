// Pictures of a notebook in real JupyterLab, to look at outputs as users see them. Run `npm run build` first.
import { parseArgs } from 'node:util';
import { openInLab } from './support/jupyterlab.mjs';

const usage =
  'node tools/screenshot.mjs NOTEBOOK PICTURE.png [--run] [--theme dark] [--width PIXELS] [--height PIXELS]';
const {
  values,
  positionals: [notebook, picture],
} = parseArgs({
  allowPositionals: true,
  options: {
    run: { type: 'boolean' },
    theme: { type: 'string' },
    width: { type: 'string', default: '1100' },
    height: { type: 'string', default: '1600' },
  },
});
if (!picture) {
  console.error(`${usage}\nWithout --run, it shows the stored outputs, untrusted.`);
  process.exit(2);
}

const lab = await openInLab(notebook, { theme: values.theme, width: Number(values.width) });
try {
  if (values.run) await lab.runAll();
  console.log((await lab.screenshot(picture, Number(values.height))).join('\n'));
} finally {
  await lab.close();
}
