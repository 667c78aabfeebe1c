// The boxes and arrows on screen, and which of them are lit.
import type { PictureRow } from '../../inspect/facts/picture.ts';
import { svg } from '../dom.ts';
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
  private readonly boxLayer = svg('g');
  private readonly arrowLayer = svg('g');
  private boxes = new Map<string, { look: string; place: Place; element: SVGGElement }>();
  private arrows = new Map<PictureRow, SVGGElement>();

  constructor() {
    this.element.append(this.boxLayer, this.arrowLayer);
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
    this.arrowLayer.replaceChildren(...this.arrows.values());
  }

  highlight({ selected, boxes, rows }: Highlight): void {
    this.element.classList.toggle('has-light', boxes.size > 0);
    for (const [id, { element }] of this.boxes) {
      element.classList.toggle('is-lit', boxes.has(id));
      element.classList.toggle('is-selected', id === selected);
    }
    for (const [row, element] of this.arrows) element.classList.toggle('is-lit', rows.has(row));
  }
}
