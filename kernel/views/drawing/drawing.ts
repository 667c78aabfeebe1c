// The boxes and arrows on screen, and which of them are lit.
import type { PictureRow } from '../../inspect/facts/picture.ts';
import { svg } from '../dom.ts';
import { groupBy } from '../group-by.ts';
import { drawArrows, type Hold, holdsIn } from './arrows.ts';
import { drawBox, FONTS, type ShownBox } from './box.ts';
import type { Layout, Place } from './layout.ts';

export interface Highlight {
  selected?: string;
  /** With any, all else is dimmed. */
  boxes: Set<string>;
  rows: Set<PictureRow>;
}

export class Drawing {
  readonly element = svg('g', { class: 'dtor-drawing', 'font-family': FONTS });
  holds: Hold[] = [];
  /** The arrows that have no room of their own pass behind the boxes. */
  private readonly backLayer = svg('g');
  private readonly boxLayer = svg('g');
  private readonly arrowLayer = svg('g');
  private boxes = new Map<string, { look: string; place: Place; element: SVGGElement }>();
  private arrows = new Map<PictureRow, SVGGElement>();

  constructor() {
    this.element.append(this.backLayer, this.boxLayer, this.arrowLayer);
  }

  /** A box that looks as before keeps its element, which makes a step of the player quick. */
  show(boxes: ShownBox[], layout: Layout): void {
    const earlier = this.boxes;
    this.boxes = new Map();
    for (const box of boxes) {
      const [look, place] = [JSON.stringify(box), layout.places.get(box.id)!];
      let drawn = earlier.get(box.id);
      if (drawn?.look === look && drawn.place === place) earlier.delete(box.id);
      else {
        drawn = { look, place, element: this.boxLayer.appendChild(drawBox(box, place.width)) };
        drawn.element.setAttribute('transform', `translate(${place.x} ${place.y})`);
      }
      this.boxes.set(box.id, drawn);
    }
    for (const { element } of earlier.values()) element.remove();
    this.holds = holdsIn(boxes);
    this.arrows = drawArrows(this.holds, layout);
    const arrows = groupBy([...this.arrows.values()], ({ classList }) => classList.contains('is-loose'));
    this.backLayer.replaceChildren(...(arrows.get(true) ?? []));
    this.arrowLayer.replaceChildren(...(arrows.get(false) ?? []));
  }

  highlight({ selected, boxes, rows }: Highlight): void {
    this.element.classList.toggle('has-light', boxes.size > 0);
    for (const [id, { element }] of this.boxes) {
      element.classList.toggle('is-lit', boxes.has(id));
      element.classList.toggle('is-selected', id === selected);
    }
    for (const { from, row, to } of this.holds) {
      const { classList } = this.arrows.get(row)!;
      classList.toggle('is-lit', rows.has(row));
      classList.toggle('is-near', from.id === selected || to.id === selected);
    }
  }
}
