// A stored picture in an explorer. With a live kernel, its folds open and its boxes answer questions.
import type { Picture, PictureBox } from '../../inspect/facts/picture.ts';
import { button } from '../dom.ts';
import { LEGIBLE_SCALE } from '../drawing/camera.ts';
import { layOutPicture } from '../drawing/layout.ts';
import { Explorer } from './explorer.ts';
import { leftOutOf, legendOf } from './legend.ts';
import { notice, Questions, type Surroundings, type View } from './questions.ts';
import { hasMore, unfold } from './unfolding.ts';

/** A picture up to this high is shown whole, and scrolls with the page. A larger one gets a window to be dragged in. */
const TALLEST = 1700;
const CHANGED = 'The heap has changed since this picture was drawn';

export class PictureView implements View {
  readonly element: HTMLElement;
  private readonly explorer = new Explorer({
    actionsFor: (box) => this.actionsFor(box),
    open: (box) => this.open(box),
  });
  private readonly questions: Questions;
  private readonly width: number;
  private picture!: Picture;

  constructor(picture: Picture, surroundings: Surroundings) {
    this.questions = new Questions(surroundings);
    this.width = surroundings.width;
    this.element = this.explorer.element;
    this.element.append(this.questions.element);
    const firsts = [picture.boxes[0], picture.boxes.find(({ isTarget }) => isTarget)];
    this.show(
      picture,
      firsts.filter((box) => box !== undefined).map(({ id }) => id),
    );
  }

  dispose(): void {
    this.explorer.dispose();
    this.questions.dispose();
  }

  private show(picture: Picture, spotlight: string[], selected?: string): void {
    this.picture = picture;
    this.explorer.legend.replaceChildren(...legendOf(picture.boxes), ...leftOutOf(picture));
    const layout = layOutPicture(picture, this.width);
    this.element.classList.toggle('is-whole', layout.width * LEGIBLE_SCALE <= this.width && layout.height <= TALLEST);
    this.explorer.show(picture.boxes, layout, spotlight, selected);
  }

  private actionsFor(box: PictureBox): HTMLElement[] {
    const opener = button(box.kind === 'fold' ? 'Open' : 'Show what it holds', () => this.open(box), 'Enter');
    const target = box.kind === 'object' ? (box.uid ?? box.path) : box.path;
    return [...(this.canOpen(box) ? [opener] : []), ...this.questions.buttonsFor(target, () => this.caveatFor(box))];
  }

  private async caveatFor({ kind }: PictureBox): Promise<string | null> {
    if (this.picture.heap === undefined) return 'This is about the heap as it is now.';
    if ((await unfold(this.picture, null, (code) => this.questions.ask(code))) !== null) return null;
    return `${CHANGED}. This is about ${kind === 'object' ? 'the heap as it is' : 'what that path leads to'} now.`;
  }

  private canOpen(box: PictureBox): boolean {
    return this.questions.canAsk && this.picture.heap !== undefined && hasMore(box);
  }

  private open(box: PictureBox): void {
    if (!this.canOpen(box)) return;
    const before = this.picture;
    void this.questions.pose(box.label, async (show) => {
      const after = await unfold(before, box, (code) => this.questions.ask(code));
      if (after === null) return show(notice(`${CHANGED}, so this cannot be opened. Run %graph for a new picture.`));
      const known = new Set(before.boxes.map(({ node }) => node));
      const added = after.boxes.filter(({ node }) => node !== undefined && !known.has(node)).map(({ id }) => id);
      if (added.length === 0) return show(notice('All else that it holds is plain values, or is in the picture.'));
      if (this.picture === before) this.show(after, added.toReversed(), added[0]);
    });
  }
}
