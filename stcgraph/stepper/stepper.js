// Turns a list of rounds into a player. All content comes from that list, and is only ever
// moved as nodes or as text.
(() => {
  "use strict";
  const PLAY_MS = 1800;
  const HINT = "Point at a student or a school, or reach it with Tab, to see why it points there.";
  const SKELETON = `
    <div class="stc-controls">
      <button type="button" data-do="previousRound" aria-label="Previous round">«</button>
      <button type="button" data-do="back" aria-label="Back one step">Back</button>
      <button type="button" data-do="next" aria-label="Next step" class="stc-main">Next</button>
      <button type="button" data-do="nextRound" aria-label="Next round">»</button>
      <button type="button" data-do="play" class="stc-play">Play</button>
      <input type="range" min="0" value="0" aria-label="Position in the run">
      <label><input type="checkbox" role="switch">Predict first</label>
      <button type="button" data-do="fullScreen">Full screen</button>
    </div>
    <div class="stc-body">
      <div class="stc-stage">
        <h3 class="stc-heading jp-toc-ignore"></h3>
        <div class="stc-picture"></div>
        <p class="stc-left-out"></p>
        <p class="stc-why"></p>
      </div>
      <div class="stc-side">
        <ol class="stc-steps" aria-label="Steps of a round"></ol>
        <div aria-live="polite" aria-atomic="true">
          <span class="stc-spoken"></span>
          <p class="stc-step-rule"></p>
          <div class="stc-story"></div>
        </div>
        <p><button type="button" data-do="next" class="stc-main stc-reveal">Show me</button></p>
        <p class="stc-keys">Keys: ← → step, ↑ ↓ round, Home, End.</p>
      </div>
    </div>`;
  const KEYS = {
    ArrowLeft: "back", ArrowRight: "next", PageUp: "back", PageDown: "next",
    ArrowUp: "previousRound", ArrowDown: "nextRound", Home: "first", End: "last",
  };

  function element(tag, text) {
    return Object.assign(document.createElement(tag), { textContent: text });
  }

  // As an image, a picture could neither follow the theme nor react to the pointer.
  function unpack(image) {
    const bytes = Uint8Array.from(atob(image.src.split(",")[1]), (c) => c.charCodeAt(0));
    const parsed = new DOMParser().parseFromString(new TextDecoder().decode(bytes), "image/svg+xml");
    return document.importNode(parsed.documentElement, true);
  }

  function readRound(section) {
    return {
      title: section.querySelector("h3").textContent,
      image: section.querySelector("img"),
      leftOut: section.querySelector(".stc-left-out")?.textContent ?? "",
      question: Number(section.dataset.question ?? Infinity) - 1,
      telling: "telling" in section.dataset && "question" in section.dataset,
      revealed: false,
      steps: [...section.querySelectorAll("li")].map((item) => ({
        name: item.querySelector("strong").textContent,
        rule: item.querySelector("em").textContent,
        sentences: [...item.querySelectorAll("p")].map((p) => p.textContent),
      })),
    };
  }

  class Player {
    constructor(root) {
      const list = root.querySelector(".stc-rounds");
      this.rounds = [...list.children].map(readRound);
      this.frames = this.rounds.flatMap((round) => round.steps.map((_, step) => ({ round, step })));
      this.result = root.querySelector(".stc-result");
      this.view = Object.assign(document.createElement("div"), { className: "stc-player", tabIndex: 0 });
      this.view.innerHTML = SKELETON;
      this.view.setAttribute("role", "group");
      this.view.setAttribute("aria-label", `${root.querySelector("h2").textContent}, step by step`);
      this.view.dataset.lmSuppressShortcuts = "true"; // JupyterLab must leave our keys alone
      this.slider = this.find("[type=range]");
      this.slider.max = this.frames.length - 1;
      this.predict = this.find("[type=checkbox]");
      this.find("[data-do=fullScreen]").hidden = !document.fullscreenEnabled;
      list.before(this.view);
      list.hidden = true;
      this.listen();
      this.go(0);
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
      this.predict.onchange = () => {
        for (const round of this.rounds) round.revealed = false;
        this.show();
      };
      this.view.onkeydown = (event) => this.press(event);
      const picture = this.find(".stc-picture");
      const focused = () => (picture.contains(document.activeElement) ? document.activeElement : null);
      picture.onpointerover = (event) => this.light(event.target.dataset.target ?? focused()?.dataset.target);
      picture.onpointerleave = () => this.light(focused()?.dataset.target);
      picture.addEventListener("focusin", (event) => this.light(event.target.dataset.target));
      picture.addEventListener("focusout", () => this.light());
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

    go(position) {
      this.position = Math.max(0, Math.min(position, this.frames.length - 1));
      this.show();
    }

    show() {
      const { round, step } = this.frame;
      const hadFocus = this.view.contains(document.activeElement);
      this.showPicture(round, this.asking ? round.question - 1 : step);
      this.showStory(round, step);
      this.slider.value = this.position;
      this.result.hidden = !this.atEnd;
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
      round.svg ??= unpack(round.image);
      if (this.svg !== round.svg) {
        const isFirst = !this.svg;
        const { width, height } = round.svg.viewBox.baseVal;
        if (width !== this.width) { // a longer legend alone must not rescale the picture
          this.width = width;
          this.view.style.setProperty("--stc-width", width);
          this.view.style.setProperty("--stc-ratio", width / height);
        }
        this.svg = round.svg;
        this.lit = undefined;
        picture.replaceChildren(this.svg);
        if (isFirst) picture.scrollLeft = (picture.scrollWidth - picture.clientWidth) / 2;
      }
      for (const item of this.svg.querySelectorAll("[data-frames]")) {
        item.setAttribute("display", item.dataset.frames.includes(step) ? "inline" : "none");
      }
      const wide = picture.scrollWidth > picture.clientWidth + 1;
      this.find(".stc-left-out").textContent = `${wide ? "The picture scrolls sideways. " : ""}${round.leftOut}`;
      this.light(this.lit);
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
      const question = `Your turn: what comes of step ${round.question + 1}? Work it out from the picture.`;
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
      this.lit = id;
      const about = (item) => (item.dataset.arrow ?? item.dataset.chip ?? item.dataset.node).split(" ");
      const arrows = [...this.svg.querySelectorAll("[data-arrow]:not([display=none])")];
      const near = new Set(arrows.map(about).filter((ends) => ends.includes(id)).flat());
      for (const item of this.svg.querySelectorAll("[data-arrow], [data-chip], [data-node]")) {
        const lit = about(item).includes(id) || near.has(item.dataset.node);
        item.classList.toggle("stc-lit", lit);
        item.classList.toggle("stc-dim", id !== undefined && !lit);
      }
      let reason;
      for (const target of this.svg.querySelectorAll("[data-target]")) {
        if (target.classList.toggle("stc-lit", target.dataset.target === id)) reason = target.dataset.reason;
      }
      const { telling, revealed } = this.frame.round;
      if (reason && telling && this.predict.checked && !revealed) reason = "That would give the answer away.";
      this.find(".stc-why").textContent = reason ?? HINT;
      this.find(".stc-why").classList.toggle("stc-hint", !reason);
    }
  }

  // Only a root that still has its script is upgraded: any other is an untrusted output, whose
  // pictures must stay images.
  for (const script of [document.currentScript, ...document.querySelectorAll(".stcgraph-run > script")]) {
    const root = script?.parentElement;
    if (!root?.matches(".stcgraph-run") || root.querySelector(".stc-player")) continue;
    for (const image of root.querySelectorAll(".stc-summary img")) image.replaceWith(unpack(image));
    const player = new Player(root);
    if (document.body.matches(".stcgraph-page")) {
      // On its own page the stepper needs no click first. Up and down still scroll.
      document.addEventListener("keydown", (event) => {
        const alone = document.querySelectorAll(".stc-player").length === 1;
        if (alone && event.target === document.body && /Left|Right|Page|Home|End/.test(event.key)) player.press(event);
      });
    }
  }
})();
