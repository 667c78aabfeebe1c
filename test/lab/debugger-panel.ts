// JupyterLab's debugger, handled as a user does: by its own buttons.
import type { Locator } from 'playwright-core';
import type { Lab } from './tour-steps.ts';

export class DebuggerPanel {
  private readonly page: Lab['page'];

  constructor(lab: Lab) {
    this.page = lab.page;
  }

  /** As a notebook opens, JupyterLab asks several times for the debugger's state, and loses a click meanwhile. */
  private settle(): Promise<void> {
    return this.page.evaluate(async () => {
      const { kernel } = (window as any).jupyterapp.shell.currentWidget.sessionContext.session;
      let isQuiet = false;
      kernel.anyMessage.connect((_: unknown, { msg }: any) => {
        if (msg.header.msg_type.startsWith('debug_')) isQuiet = false;
      });
      while (!isQuiet) {
        isQuiet = true;
        await new Promise((resolve) => setTimeout(resolve, 1500));
      }
    });
  }

  async turnOn(): Promise<void> {
    await this.settle();
    await this.page.locator('.jp-NotebookPanel .jp-DebuggerBugButton:not([aria-disabled="true"])').click();
    await this.page.locator('.jp-NotebookPanel[data-jp-debugger="true"]').waitFor();
  }

  /** `editor` is a cell, or the view of a file. */
  async toggleBreakpoint(editor: Locator, line: number): Promise<void> {
    const gutter = await editor.locator('.cm-breakpoint-gutter').first().boundingBox();
    const row = await editor
      .locator('.cm-line')
      .nth(line - 1)
      .boundingBox();
    await this.page.mouse.click(gutter!.x + gutter!.width / 2, row!.y + row!.height / 2);
  }

  async stopOn(filter: string): Promise<void> {
    await this.page.locator('.jp-DebuggerSidebar .jp-PauseOnExceptions').first().click();
    await this.page.locator('.jp-PauseOnExceptions-menu .lm-Menu-item', { hasText: filter }).click();
  }

  press(command: 'continue' | 'next' | 'stepIn' | 'stepOut'): Promise<void> {
    return this.page.locator(`.jp-DebuggerSidebar [data-command="debugger:${command}"]`).click();
  }

  async evaluate(code: string): Promise<void> {
    await this.page.locator('.jp-DebuggerSidebar [data-command="debugger:evaluate"]').click();
    await this.page.locator('.jp-CodeConsole-promptCell .cm-content').fill(code);
    await this.page.keyboard.press('Shift+Enter');
  }

  stack(): Promise<string[]> {
    return this.page.locator('.jp-DebuggerCallstackFrame-name').allTextContents();
  }

  variables(): Promise<string[]> {
    return this.page.locator('.jp-DebuggerVariables-body .jp-TreeItem').allTextContents();
  }

  /** The lines that are marked as about to run. */
  currentLines(): Promise<string[]> {
    return this.page.locator('.jp-DebuggerEditor-highlight:visible').allTextContents();
  }
}
