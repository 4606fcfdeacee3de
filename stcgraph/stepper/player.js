// Turns a list of rounds into a player. All content comes from that list, and is only ever
// moved as nodes or as text.
const PLAY_MS = 1800;
const HINT = "Point at a student or a school to see why it points there, or at a cycle to trace it.";
const NAME_SIZE = 10; // in a picture's own units
const PAPER = { width: 515, height: 620 }; // points: what A4 and Letter leave under the titles
const SKELETON = `
  <div class="stc-controls">
    <button type="button" data-do="previousRound" aria-label="Previous round">«</button>
    <button type="button" data-do="back" aria-label="Back one step">Back</button>
    <button type="button" data-do="next" aria-label="Next step" class="stc-main">Next</button>
    <button type="button" data-do="nextRound" aria-label="Next round">»</button>
    <button type="button" data-do="play" class="stc-play">Play</button>
    <input type="range" min="0" value="0" aria-label="Position in the run">
    <label><input type="checkbox" role="switch" name="rings">Rings</label>
    <label><input type="checkbox" role="switch" name="lists">Lists</label>
    <label><input type="checkbox" role="switch" name="predict">Predict first</label>
    <button type="button" data-do="fullScreen">Full screen</button>
  </div>
  <div class="stc-body">
    <div class="stc-stage">
      <div class="stc-title"><h3 class="stc-heading jp-toc-ignore"></h3><p class="stc-mechanism"></p></div>
      <div class="stc-picture"></div>
      <div class="stc-legend"></div>
      <p class="stc-left-out"></p>
      <p class="stc-why"></p>
    </div>
    <div class="stc-side">
      <ol class="stc-steps" aria-label="Steps of a round"></ol>
      <div class="stc-ending"></div>
      <div aria-live="polite" aria-atomic="true">
        <span class="stc-spoken"></span>
        <p class="stc-step-rule"></p>
        <div class="stc-story"></div>
      </div>
      <p><button type="button" data-do="next" class="stc-main stc-reveal">Show me</button></p>
      <p class="stc-cycles"></p>
      <p class="stc-keys">Keys: ← → step, ↑ ↓ round, Home, End.</p>
    </div>
  </div>`;
const KEYS = {
  ArrowLeft: "back", ArrowRight: "next", PageUp: "back", PageDown: "next",
  ArrowUp: "previousRound", ArrowDown: "nextRound", Home: "first", End: "last",
};

const about = (item) => (item.dataset.arrow ?? item.dataset.chip ?? item.dataset.node).split(" ");

function element(tag, text) {
  return Object.assign(document.createElement(tag), { textContent: text });
}

const bytes = (base64) => Uint8Array.from(atob(base64), (c) => c.charCodeAt(0));

// As an image, a picture could neither follow the theme nor react to the pointer.
function unpack(image) {
  return parse(new TextDecoder().decode(bytes(image.src.split(",")[1])));
}

class Round {
  constructor(section) {
    this.revealed = false;
    this.read(section);
  }

  read(section) {
    this.section = section;
    this.isOutline = "outline" in section.dataset;
    this.title = section.querySelector("h3").textContent;
    this.question = Number(section.dataset.question ?? Infinity) - 1;
    this.telling = "telling" in section.dataset;
    this.steps = [...section.querySelectorAll("li")].map((item) => ({
      name: item.querySelector("strong").textContent,
      rule: item.querySelector("em").textContent,
      sentences: [...item.querySelectorAll("p")].map((p) => p.textContent),
    }));
    this.pictures = undefined; // until they are unpacked
    this.made = {};
  }

  // It promises the atlas so far, and `earlier` that of the rounds before.
  async load(earlier) {
    if (this.isOutline) return earlier;
    const stream = new Blob([bytes(this.section.dataset.more)]).stream();
    const more = await new Response(stream.pipeThrough(new DecompressionStream("deflate"))).json();
    return Object.assign(this, more, { atlas: extended(await earlier, more.atlas) }).atlas;
  }

  picture(name) {
    return this.made[name] ??= this.make(this.pictures[name]);
  }

  make({ drawing, targets, note, lists, legend }) {
    const { atlas } = this;
    const diagram = new Drawing(atlas, drawing, `Diagram: ${this.title}`);
    diagram.svg.setAttribute("role", "group");
    diagram.svg.append(Object.assign(shape("style", {}), { textContent: atlas.style }));
    for (const [id, x, y, width, height] of targets) {
      const area = { x: x - 2, y: y - 2, width: width + 4, height: height + 4, rx: 6, fill: "none" };
      diagram.svg.append(shape("rect", { ...area, "data-target": id, tabindex: 0, role: "img" }));
    }
    return {
      diagram,
      note,
      lists: lists.map((piece) => new Drawing(atlas, piece, "Lists")),
      legend: legend.map(([frames, meaning, entry]) => ({ frames, svg: new Drawing(atlas, entry, meaning).show(0) })),
    };
  }

  // The picture that the switches ask for or, if that does not fit, one with its lists under it.
  choose({ rings, lists, puzzle }, fits) {
    const columns = puzzle && this.pictures.puzzle ? "puzzle" : "columns";
    const kind = rings && this.pictures.rings ? "rings" : columns;
    const asked = this.picture(lists ? kind : `${kind} bare`);
    if (fits(size(asked.diagram.svg))) return asked;
    const narrow = this.picture(`${columns} narrow`);
    const bare = this.picture(`${kind} bare`);
    const drawn = kind === "rings" || (!fits(size(narrow.diagram.svg)) && fits(size(bare.diagram.svg))) ? bare : narrow;
    return { ...drawn, lists: lists ? narrow.lists : [], legend: (lists ? narrow : bare).legend };
  }

  // On paper every picture has its natural size, and the steps are unfolded.
  print(switches) {
    if (!this.pictures) return;
    const fits = ({ width, height }) => width <= PAPER.width && height <= PAPER.height;
    let picture = this.choose(switches, fits);
    if (!fits(size(picture.diagram.svg))) picture = this.choose({ ...switches, rings: false }, fits);
    const whole = this.steps.length;
    const holder = (className, parts) => {
      const made = Object.assign(element("div", ""), { className });
      made.append(...parts);
      return made;
    };
    const legend = picture.legend.filter((entry) => entry.frames.includes(whole)).map((entry) => entry.svg.cloneNode(true));
    const drawn = [picture.diagram, ...picture.lists].map((drawing) => drawing.copy(whole));
    const sheet = holder("stc-printed", [holder("", drawn), holder("stc-legend", legend)]);
    for (const old of sheet.querySelectorAll("[data-target], .stc-runner")) old.remove();
    for (const old of this.section.querySelectorAll(".stc-printed, .stc-left-out")) old.remove();
    this.section.querySelector("h3").after(sheet);
    const steps = Object.assign(this.section.querySelector("details"), { open: true });
    steps.before(Object.assign(element("p", picture.note), { className: "stc-left-out" }));
  }
}

// A dot that runs round a cycle, along its arrows in their order.
function runner(halos) {
  const ends = (halo) => halo.dataset.arrow.split(" ");
  const backward = [halos[0]]; // an arrow's path runs from its head to its tail
  while (backward.length < halos.length) {
    const before = halos.find((halo) => ends(halo)[1] === ends(backward.at(-1))[0]);
    if (!before) return [];
    backward.push(before);
  }
  const path = `M${backward.map((halo) => halo.firstChild.getAttribute("d").slice(1)).join("L")}Z`;
  return elements([`<circle class="stc-runner" r="4" transform="${halos[0].getAttribute("transform")}">
    <animateMotion path="${path}" dur="${0.6 * halos.length + 0.6}s" repeatCount="indefinite"
      keyPoints="1;0" keyTimes="0;1" calcMode="linear"/></circle>`]);
}

// A host that has the engine may give rounds as outlines, and `draw(number)`, which promises the
// section of one. It hears of each step through `moved(place)`.
class Player {
  constructor(root, host = {}) {
    for (const image of root.querySelectorAll(".stc-summary img")) image.replaceWith(measured(unpack(image)));
    const list = root.querySelector(".stc-rounds");
    const title = root.querySelector("h2").textContent;
    this.root = root;
    this.host = host;
    this.rounds = [...list.children].map((section) => new Round(section));
    this.frames = this.rounds.flatMap((round) => round.steps.map((_, step) => ({ round, step })));
    this.result = root.querySelector(".stc-result");
    this.view = Object.assign(document.createElement("div"), { className: "stc-player", tabIndex: 0 });
    this.view.innerHTML = SKELETON;
    this.view.setAttribute("role", "group");
    this.view.setAttribute("aria-label", `${title}, step by step`);
    this.view.setAttribute("aria-busy", true);
    this.view.dataset.lmSuppressShortcuts = "true"; // JupyterLab must leave our keys alone
    this.slider = this.find("[type=range]");
    this.slider.max = this.frames.length - 1;
    for (const input of this.view.querySelectorAll("[role=switch]")) {
      this[input.name] = Object.assign(input, { defaultChecked: input.name in list.dataset });
    }
    this.rings.parentElement.hidden = !list.querySelector("[data-rings], [data-outline]");
    this.find("[data-do=fullScreen]").hidden = !document.fullscreenEnabled;
    this.find(".stc-mechanism").textContent = title;
    (root.querySelector(".stc-summary") ?? list).before(this.view);
    list.hidden = true;
    this.listen();
    this.follow(host.place ?? new URLSearchParams());
    this.ready = this.rounds.reduce((earlier, round) => round.load(earlier), null).then(() => {
      this.show();
      this.view.removeAttribute("aria-busy");
    });
  }

  find(selector) { return this.view.querySelector(selector); }
  get frame() { return this.frames[this.position]; }
  get atEnd() { return this.position === this.frames.length - 1; }
  get asking() {
    const { round, step } = this.frame;
    return this.predict.checked && step >= round.question && !round.revealed;
  }

  listen() {
    for (const button of this.view.querySelectorAll("[data-do]")) {
      button.onclick = () => this.act(button.dataset.do);
    }
    this.slider.oninput = () => { this.pause(); this.go(Number(this.slider.value)); };
    this.rings.onchange = () => this.show();
    this.lists.onchange = () => { this.listsPutAway = false; this.show(); };
    this.predict.onchange = () => {
      for (const round of this.rounds) round.revealed = false;
      this.show();
    };
    this.view.onfullscreenchange = () => this.project();
    this.view.onkeydown = (event) => this.press(event);
    const picture = this.find(".stc-picture");
    const focused = () => (picture.contains(document.activeElement) ? document.activeElement : null);
    picture.onpointerover = ({ target }) => {
      const cycle = target.closest("[data-cycle]")?.dataset.cycle;
      if (cycle) this.trace(cycle);
      else this.light(target.dataset.target ?? focused()?.dataset.target);
    };
    // A finger leaves as soon as it is lifted, and what it pointed at should stay.
    picture.onpointerleave = (event) => event.pointerType === "touch" || this.light(focused()?.dataset.target);
    picture.addEventListener("focusin", (event) => this.light(event.target.dataset.target));
    picture.addEventListener("focusout", () => this.traced || this.light());
    new ResizeObserver(() => this.room === this.view.clientWidth || requestAnimationFrame(() => this.show()))
      .observe(this.view);
    const print = () => this.view.isConnected && this.rounds.forEach((round) => (
      round.print({ rings: this.rings.checked, lists: this.lists.checked })));
    this.closing = new AbortController();
    const { signal } = this.closing;
    addEventListener("beforeprint", print, { signal });
    matchMedia("print").addEventListener("change", (event) => event.matches && print(), { signal });
  }

  // The window would otherwise keep a player that its host has replaced.
  close() {
    this.pause();
    this.closing.abort();
  }

  // A place is written as round=3&step=4, or round=final, with the switches that were changed.
  follow(asked) {
    const number = asked.get("round") ?? this.rounds[0].section.dataset.number;
    const round = number === "final" ? this.rounds.at(-1) : this.rounds.find((x) => x.section.dataset.number === number);
    for (const input of [this.rings, this.lists, this.predict]) {
      input.checked = asked.has(input.name) ? asked.get(input.name) !== "off" : input.defaultChecked;
    }
    const start = Math.max(this.frames.findIndex((frame) => frame.round === round), 0);
    const step = parseInt(asked.get("step"), 10) || (number === "final" ? Infinity : 1);
    this.go(round ? start + Math.min(Math.max(step, 1), round.steps.length) - 1 : 0, round ? "" : number);
  }

  get place() {
    const { round, step } = this.frame;
    const place = new URLSearchParams({ round: round === this.rounds.at(-1) ? "final" : round.section.dataset.number, step: step + 1 });
    for (const { name, checked, defaultChecked } of [this.rings, this.lists, this.predict]) {
      if (checked !== defaultChecked) place.set(name, checked ? "on" : "off");
    }
    return place;
  }

  // On a page of its own, the address holds the place.
  link() {
    const follow = ({ hash }) => this.follow(new URLSearchParams(hash.slice(1)));
    addEventListener("hashchange", ({ newURL }) => follow(new URL(newURL))); // Play may have rewritten the address since
    if (location.hash) follow(location);
    this.host.moved = (place) => {
      if (this.missing || !(location.hash || this.position || place.size > 2)) return;
      try {
        history.replaceState(null, "", `#${place}`);
      } catch { /* a frame has no address of its own */ }
    };
  }

  // The host is asked for one round at a time, so that a dragged slider piles up no work.
  async fill(round) {
    if (this.filling) return;
    this.filling = true;
    this.view.setAttribute("aria-busy", true);
    const section = await this.host.draw(Number(round.section.dataset.number));
    if (section) {
      round.section.replaceWith(section);
      round.read(section);
      await round.load();
    }
    this.filling = false;
    this.view.removeAttribute("aria-busy");
    if (section) this.show();
  }

  press(event) {
    if (event.altKey || event.ctrlKey || event.metaKey || !Object.hasOwn(KEYS, event.key)) return;
    event.preventDefault();
    event.stopPropagation();
    this.act(KEYS[event.key]);
  }

  act(action) {
    if (action !== "play") this.pause();
    this[action]();
  }

  // Actions

  first() { this.go(0); }
  last() { this.go(Infinity); }
  back() { this.go(this.position - 1); }
  next() {
    if (!this.asking) return this.go(this.position + 1);
    this.frame.round.revealed = true;
    this.show();
  }
  previousRound() { if (this.position) this.go(this.position - 1 - this.frames[this.position - 1].step); }
  nextRound() { this.go(this.position - this.frame.step + this.frame.round.steps.length); }
  fullScreen() {
    if (document.fullscreenElement) document.exitFullscreen();
    else this.view.requestFullscreen();
  }
  // Lists that would leave the names too small for a room are put away while it watches.
  project() {
    if (this.listsPutAway) this.lists.checked = true;
    this.show();
    if (!this.svg) return;
    const names = NAME_SIZE * this.svg.getScreenCTM().a / parseFloat(getComputedStyle(this.view).fontSize);
    this.listsPutAway = document.fullscreenElement === this.view && this.lists.checked && names < 0.6;
    if (this.listsPutAway) this.lists.checked = false;
    this.show();
  }
  play() {
    if (this.timer) return this.pause();
    this.find(".stc-play").textContent = "Pause";
    this.timer = setInterval(() => this.tick(), PLAY_MS);
    if (this.atEnd) this.first();
    else this.tick();
  }
  tick() {
    this.next();
    if (this.atEnd || this.asking || !this.view.isConnected) this.pause();
  }
  pause() {
    this.timer = clearInterval(this.timer);
    this.find(".stc-play").textContent = "Play";
  }

  // Display

  go(position, missing = "") {
    this.missing = missing;
    this.position = Math.max(0, Math.min(position, this.frames.length - 1));
    this.show();
  }

  show() {
    const { round, step } = this.frame;
    this.slider.value = this.position;
    if (round.isOutline) return void this.fill(round);
    const hadFocus = this.view.contains(document.activeElement);
    if (round.pictures) this.showPicture(round, this.asking ? round.question - 1 : step);
    this.showStory(round, step);
    this.result.hidden = !this.atEnd;
    const ending = this.atEnd && document.fullscreenElement === this.view;
    this.find(".stc-ending").replaceChildren(ending ? this.result.querySelector(".stc-verdict").cloneNode(true) : "");
    const summary = this.root.querySelector(".stc-summary"); // it counts each round's moves
    if (summary) summary.hidden = this.predict.checked && !this.atEnd;
    this.host.moved?.(this.place);
    for (const button of this.view.querySelectorAll("[data-do^=next], [data-do=back], [data-do=previousRound]")) {
      const stuck = button.dataset.do.startsWith("next") ? this.atEnd : this.position === 0;
      button.setAttribute("aria-disabled", stuck); // a disabled button would lose the focus
    }
    // Keys must still arrive when the focused element has gone with its frame.
    const active = document.activeElement;
    if (hadFocus && (active.hidden || !this.view.contains(active))) this.view.focus({ preventScroll: true });
  }

  showPicture(round, step) {
    const picture = this.find(".stc-picture");
    // Rings would show the cycles, and so would a large market's usual choice of students.
    const secret = this.predict.checked && !round.revealed && round.question < Infinity;
    const rings = this.rings.checked && !secret;
    const switches = { rings, lists: this.lists.checked, puzzle: this.predict.checked };
    const projected = document.fullscreenElement === this.view && innerWidth > innerHeight && innerHeight >= 500;
    this.room = this.view.clientWidth;
    const { diagram, lists, legend, note } = round.choose(switches, ({ width }) => projected || !this.room || width <= this.room);
    const [svg, ...pieces] = [diagram, ...lists].map((drawing) => drawing.show(step));
    if (this.svg !== svg || picture.children.length !== lists.length + 1) {
      const { width, height } = size(svg);
      this.view.style.setProperty("--stc-width", lists.length ? this.room : width);
      this.view.style.setProperty("--stc-ratio", width / height);
      picture.classList.toggle("stc-stacked", lists.length > 0);
      this.svg = svg;
      this.lit = undefined;
      picture.replaceChildren(svg, ...pieces);
      this.nodes = round.nodes;
    }
    // Unused entries keep their room, so that the picture does not change size from step to step.
    for (const entry of legend) entry.svg.classList.toggle("stc-unused", !entry.frames.includes(step));
    if (this.legend !== legend) this.find(".stc-legend").replaceChildren(...legend.map((entry) => entry.svg));
    this.legend = legend;
    for (const target of svg.querySelectorAll("[data-target]")) {
      const [name, reason] = round.nodes[target.dataset.target];
      target.setAttribute("aria-label", `${name}. ${secret && round.telling ? "" : reason}`);
    }
    this.find(".stc-left-out").textContent = [
      this.missing && `This page has no round ${this.missing}.`,
      picture.scrollWidth > picture.clientWidth + 1 && "The picture scrolls sideways.",
      note,
    ].filter(Boolean).join(" ");
    this.showCycles();
    this.light(this.lit);
  }

  showCycles() {
    const halos = this.svg.querySelectorAll("[data-cycle]");
    const cycles = [...new Set([...halos].map((halo) => halo.dataset.cycle))].sort((a, b) => a - b);
    this.find(".stc-cycles").replaceChildren(...cycles.map((cycle) => {
      const button = Object.assign(element("button", `Trace cycle ${Number(cycle) + 1}`), { type: "button" });
      button.onpointerenter = button.onfocus = button.onclick = () => this.trace(cycle);
      button.onmouseleave = button.onblur = () => this.light();
      return button;
    }));
  }

  // A mechanism's rounds need not all have the same steps.
  showSteps({ steps }) {
    const names = steps.map(({ name }, step) => `${step + 1}. ${name}`);
    if (this.names === names.join()) return;
    this.names = names.join();
    this.find(".stc-steps").replaceChildren(...names.map((name, step) => {
      const button = Object.assign(element("button", name), { type: "button" });
      button.onclick = () => this.go(this.position - this.frame.step + step);
      const item = element("li", "");
      item.append(button);
      return item;
    }));
  }

  showStory(round, step) {
    this.showSteps(round);
    const { name, rule, sentences } = round.steps[step];
    const where = this.atEnd ? "Final matching" : `${round.title}, step ${step + 1}: ${name}`;
    const question = `Your turn: what comes of step ${round.question + 1}? ${round.pictures?.puzzle ? "The picture shows only a part of the market." : "Work it out from the picture."}`;
    this.find(".stc-heading").textContent = where;
    this.find(".stc-spoken").textContent = `${where}.`;
    this.slider.setAttribute("aria-valuetext", where);
    this.find(".stc-step-rule").textContent = this.atEnd ? "" : rule;
    this.find(".stc-story").replaceChildren(...(this.asking ? [question] : sentences).map((s) => element("p", s)));
    this.find(".stc-reveal").hidden = !this.asking;
    this.view.querySelectorAll(".stc-steps button").forEach((button, k) => {
      if (k === step) button.setAttribute("aria-current", "step");
      else button.removeAttribute("aria-current");
    });
  }

  // Brings out one node, its arrows, their far ends and its entries in lists; or nothing.
  light(id) {
    if (!this.svg) return;
    const arrows = [...this.svg.querySelectorAll("[data-arrow]")];
    const near = new Set(arrows.map(about).filter((ends) => ends.includes(id)).flat());
    let reason = this.nodes[id]?.[1];
    const { telling, revealed } = this.frame.round;
    if (reason && telling && this.predict.checked && !revealed) reason = "That would give the answer away.";
    this.bringOut(id && ((item) => about(item).includes(id) || near.has(item.dataset.node)), reason, id);
  }

  // Brings out one cycle, and sends a dot round it.
  trace(cycle) {
    if (this.traced === cycle) return;
    const own = [...this.svg.querySelectorAll(`[data-cycle="${cycle}"]`)];
    const halos = own.filter((item) => item.firstChild.matches("[class^=stc-halo]"));
    const pairs = new Set(own.map((item) => about(item).sort().join()));
    const nodes = new Set(own.flatMap(about));
    const isOn = (item) => item.dataset.cycle === cycle || nodes.has(item.dataset.node)
      || (item.matches("[data-chip]") && pairs.has(about(item).sort().join()));
    this.bringOut(isOn, [`Cycle ${Number(cycle) + 1}`, this.frame.round.cycles?.[cycle]].filter(Boolean).join(": "));
    this.traced = cycle;
    if (halos.length === nodes.size) this.svg.append(...runner(halos));
  }

  bringOut(isOn, words, id) {
    this.lit = id;
    this.traced = undefined;
    for (const dot of this.svg.querySelectorAll(".stc-runner")) dot.remove();
    for (const item of this.find(".stc-picture").querySelectorAll("[data-arrow], [data-chip], [data-node]")) {
      const lit = item.classList.toggle("stc-lit", Boolean(isOn?.(item)));
      item.classList.toggle("stc-dim", Boolean(isOn) && !lit);
    }
    for (const target of this.svg.querySelectorAll("[data-target]")) {
      target.classList.toggle("stc-lit", target.dataset.target === id);
    }
    this.find(".stc-why").textContent = words ?? HINT;
    this.find(".stc-why").classList.toggle("stc-hint", !words);
  }
}
