// Draws the pictures of a round from the entries that `render/atlas.py` wrote.
const SVG = "http://www.w3.org/2000/svg";

function parse(source) {
  return document.importNode(new DOMParser().parseFromString(source, "image/svg+xml").documentElement, true);
}

const elements = (sources) => [...parse(`<svg xmlns="${SVG}">${sources.join("")}</svg>`).children];

function shape(tag, attributes) {
  const made = document.createElementNS(SVG, tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  return made;
}

const size = (svg) => svg.viewBox.baseVal;

function measured(svg) {
  svg.style.setProperty("--stc-own", size(svg).width);
  return svg;
}

// The atlas that an instalment makes with those before it.
function extended(earlier, next) {
  if (!next.continues) return next;
  earlier.style += next.style;
  for (const table of ["shapes", "groups", "texts"]) for (const x of next[table]) earlier[table].push(x);
  return earlier;
}

// An SVG that holds one of its frames at a time.
class Drawing {
  constructor(atlas, [width, height, margin, frames], description) {
    Object.assign(this, { atlas, frames, items: new Map() });
    const box = { x: -margin, y: -margin, width: width + 2 * margin, height: height + 2 * margin };
    this.svg = measured(shape("svg", {
      class: "stc-scene",
      viewBox: Object.values(box).join(" "),
      width: Math.round(box.width * 4 / 3),
      role: "img",
      "aria-label": description,
    }));
    this.marks = shape("g", { "aria-hidden": true });
    this.svg.append(shape("rect", { ...box, style: "fill:var(--stc-paper)" }), this.marks);
  }

  // What two frames share stays where it is, which saves the browser laying it out again.
  show(frame) {
    const sources = this.sources(frame);
    const fresh = sources.filter((source) => !this.items.has(source));
    elements(fresh).forEach((item, k) => this.items.set(fresh[k], item));
    const items = new Set(sources.map((source) => this.items.get(source)));
    for (const item of [...this.marks.children]) if (!items.has(item)) item.remove();
    let next = this.marks.firstChild;
    for (const item of items) {
      if (item === next) next = next.nextSibling;
      else this.marks.insertBefore(item, next);
    }
    return this.svg;
  }

  copy(frame) {
    const svg = this.svg.cloneNode(true);
    svg.querySelector("g").replaceChildren(...elements(this.sources(frame)));
    return svg;
  }

  sources(frame) {
    return [...this.shapes(this.frames[frame], 0, 0)].sort((a, b) => a.layer - b.layer).map((x) => x.source);
  }

  * shapes(entry, x, y, label = "") {
    if (entry < 0) {
      const [layer, marks] = this.atlas.shapes[-1 - entry];
      const [role, nodes, cycle] = label.split(",");
      const data = (role ? ` data-${role}="${nodes}"` : "") + (cycle ? ` data-cycle="${cycle}"` : "");
      yield { layer, source: `<g transform="translate(${x} ${y})"${data}>${marks}</g>` };
      return;
    }
    const [members, ...texts] = this.atlas.groups[entry];
    const [places, labels] = texts.map((k) => this.atlas.texts[k].split(";"));
    for (const [k, member] of members.entries()) {
      const [right, down = 0] = places[k].split(" ").map(Number);
      yield* this.shapes(member, x + right, y + down, labels[k]);
    }
  }
}
