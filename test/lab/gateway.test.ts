import { expect, it, onTestFinished } from 'vitest';
import { openInLab } from '../../tools/support/jupyterlab.mjs';
import { describeWith } from '../support/needs.ts';
import { tourPath } from '../support/notebooks.ts';
import { startServer } from '../support/server.ts';
import { expectInterruptKeepsVariables, expectRunGivesStoredOutputs, outputOf } from './tour-steps.ts';

describeWith(['jupyter', 'chromium'], 'the tour in JupyterLab', () => {
  it('runs with dtor serve as the gateway, with interrupt and restart', async () => {
    const server = await startServer();
    onTestFinished(server.stop);
    const lab = await openInLab(tourPath(), { gateway: server });
    onTestFinished(lab.close);
    expect((await server.api('GET', '/api/kernels')).json).toHaveLength(1);
    await expectRunGivesStoredOutputs(lab);
    await expectInterruptKeepsVariables(lab);

    const restarted = lab.command('notebook:restart-kernel');
    await lab.page.locator('.jp-Dialog .jp-mod-accept').click();
    await restarted;
    await lab.kernelIs('idle');
    expect(await outputOf(lab, 'echo $kept ?? "gone";')).toBe('gone');
  });
});
