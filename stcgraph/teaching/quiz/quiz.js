// Plays the questions that the page holds as data. It knows no mechanism, and sets names only as text.
// An answer is a list of links, each from a node that is asked about to one on the other side.
(() => {
  "use strict";
  const HOW = {
    list: "Pick names in the lists, or pick a school and then its students. Pick again to undo.",
    arrow: "Drag from a node to its target, or pick one and then the other. Draw it again to erase it.",
    cross: "Pick the two ends of a line, or its name in a list. Pick again to undo.",
    seat: "Drag from a student to a school, or pick one and then the other. Draw a line again to erase it.",
    cycle: "Pick its nodes in the order of the arrows. Pick one again to go back to it.",
  };
  const $ = (selector) => document.querySelector(selector);
  const rounds = JSON.parse($("#rounds").textContent);
  const tasks = rounds.flatMap((round) => round.questions.map((question) => ({ round, ...question })));
  const board = $("#board");
  let results; // one for each question that has been checked
  let task, links, path, selected, checked;
  let svg, ink, places, buttons;

  function element(tag, text = "", className = "") {
    return Object.assign(document.createElement(tag), { textContent: text, className });
  }
  function shape(tag, attributes, ...children) {
    const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, value);
    made.append(...children);
    return made;
  }
  const paragraphs = (texts, className) => texts.map((text) => element("p", text, className));
  const name = (node) => task.round.nodes[node].name;
  const side = (node) => task.round.nodes[node].side;
  const subject = (node) => task.subjects.find((one) => one.node === node);
  const picked = (node) => links.filter(([from]) => from === node).map(([, to]) => to);
  const same = (a, b) => a.length === b.length && a.every((x) => b.includes(x));
  const isWrong = ([from, to]) => !subject(from).right.includes(to);
  const say = (text) => { $("#status").textContent = text; };

  // Marking

  // A point for each node at which something happens, less one for each that is wrong.
  function markLinks() {
    const mistakes = task.subjects.filter(({ node, right }) => !same(picked(node), right)).map((one) => {
      const own = picked(one.node);
      const missed = one.right.filter((to) => !own.includes(to)).map(name).join(", ");
      const objections = own.map((to) => one.wrong[to]).filter(Boolean);
      const opening = missed && !objections.length ? `For ${name(one.node)} you left out ${missed}.` : "";
      return [opening, ...new Set(objections), one.reason].filter(Boolean).join(" ");
    });
    const worth = Math.max(task.subjects.filter(({ start, right }) => !same(start, right)).length, 1);
    return { mistakes, worth, points: Math.max(worth - mistakes.length, 0) };
  }

  function markCycle() {
    links = path.map((node, k) => [node, path[(k + 1) % path.length]]);
    const mistakes = links.filter(isWrong).map(([from, to]) => side(from) === side(to)
      ? `The path stops at ${name(from)}. A cycle goes on until it is back at ${name(to)}.`
      : `${subject(from).wrong[to]} ${subject(from).reason}`);
    if (!path.length) mistakes.push("There is a cycle: follow the arrows until you come to a node again.");
    return { mistakes, worth: 1, points: mistakes.length ? 0 : 1 };
  }

  // Answering

  function pick(node) {
    if (task.kind === "cycle") return extend(node);
    if (selected !== null && side(selected) !== side(node)) return join(selected, node);
    if (task.kind === "arrow" && !subject(node)) return say(notAsked(node));
    selected = selected === node ? null : node;
    say(selected === null ? "" : `${name(node)} is picked. Now pick a ${side(node) === "school" ? "student" : "school"}.`);
  }

  function notAsked(node) {
    const others = task.subjects.every((one) => side(one.node) !== side(node));
    return `${name(node)} is not asked about${others ? `: start from a ${side(task.subjects[0].node)}` : ""}.`;
  }

  // Only an arrow has a direction that matters.
  function join(a, b) {
    const [from, to] = task.kind === "arrow" || side(a) === side(task.subjects[0].node) ? [a, b] : [b, a];
    const one = subject(from);
    if (task.kind !== "list") selected = null;
    if (!one) return say(notAsked(from));
    if (!(one.right.includes(to) || to in one.wrong)) return say(`No line joins ${name(from)} and ${name(to)}.`);
    const had = picked(from).includes(to);
    links = links.filter((link) => link[0] !== from || (link[1] !== to && task.kind !== "seat"));
    if (!had) links.push([from, to]);
    say(`${had ? "Erased" : "Added"}: ${name(from)} and ${name(to)}.`);
  }

  function extend(node) {
    const at = path.indexOf(node);
    if (at < 0 && path.length && side(path.at(-1)) === side(node)) {
      return say("Students and schools take turns in a cycle.");
    }
    const closes = at === 0 && path.length > 1 && path.length % 2 === 0 && links.length < path.length;
    if (at < 0) path.push(node);
    else if (!closes) path.length = at === path.length - 1 ? at : at + 1;
    links = path.slice(1).map((to, k) => [path[k], to]);
    if (closes) links.push([path.at(-1), node]);
    selected = path.at(-1) ?? null;
    say(closes ? "The path is closed." : path.length ? `The path ends at ${name(selected)}.` : "");
  }

  function drag(from, to) {
    if (task.kind !== "cycle") return join(from, to);
    if (path.at(-1) !== from) extend(from);
    extend(to);
  }

  // The picture

  function hang() {
    const picture = task.round.pictures.at(innerWidth < 600 ? -1 : 0);
    svg = new DOMParser().parseFromString(picture, "image/svg+xml").documentElement;
    svg.setAttribute("role", "img");
    const { width, height } = svg.viewBox.baseVal;
    $("#stage").style.cssText = `--width:${width};--ratio:${width / height}`;
    places = [...svg.querySelectorAll("[data-target]")].map((target) => {
      target.remove();
      return ["x", "y", "width", "height"].map((key) => Number(target.getAttribute(key)));
    });
    buttons = places.map(([x, y, w, h], node) => {
      const button = Object.assign(element("button"), { type: "button" });
      const kind = side(node) === "school" ? "School" : "Student";
      button.setAttribute("aria-label", name(node).startsWith(`${kind} `) ? name(node) : `${kind} ${name(node)}`);
      button.style.cssText = `left:${100 * x / width}%;top:${100 * y / height}%;`
        + `width:${100 * w / width}%;height:${100 * h / height}%`;
      return button;
    });
    svg.append(ink = shape("g", { id: "ink" }));
    board.replaceChildren(svg, ...buttons);
  }

  // On a node's inner edge. What a student sends runs above what she receives, so that both show.
  function port(node, shift) {
    const [x, y, width, height] = places[node];
    return [side(node) === "student" ? x + width : x, y + height / 2 + shift];
  }

  function line(from, [x2, y2], shift, headed) {
    const [x1, y1] = port(from, shift);
    const base = x2 - (headed ? 7 * Math.sign(x2 - x1) : 0), pull = (base - x1) * 0.3;
    const curve = shape("path", { d: `M${x1} ${y1}C${x1 + pull} ${y1} ${base - pull} ${y2} ${base} ${y2}` });
    const head = shape("path", { class: "head", d: `M${x2} ${y2}L${base} ${y2 - 3.5}V${y2 + 3.5}Z` });
    return shape("g", { class: headed ? side(from) : "" }, curve, ...(headed ? [head] : []));
  }

  const showing = (selector) => [...svg.querySelectorAll(`${selector}:not([display=none])`)];
  const arrow = (from, to) => showing(`[data-arrow="${from} ${to}"]`)[0]?.querySelector("path");

  function marks([from, to]) {
    if (side(from) === side(to)) return [];
    if (task.kind === "list") {
      return showing(`[data-chip="${to} ${from}"]`).map((chip) => {
        const box = chip.querySelector("rect").cloneNode();
        box.setAttribute("class", "chip");
        return box;
      });
    }
    if (task.kind === "cross") {
      const curve = arrow(from, to) ?? arrow(to, from);
      const { x, y } = curve.getPointAtLength(curve.getTotalLength() * (arrow(from, to) ? 0.25 : 0.75));
      const cross = shape("path", { d: `M${x - 3} ${y - 3}l6 6m0 -6l-6 6` });
      return [shape("circle", { class: "disc", cx: x, cy: y, r: 6.5 }), cross];
    }
    if (task.kind === "cycle" && arrow(from, to)) return [shape("path", { class: "halo", d: arrow(from, to).getAttribute("d") })];
    const shift = task.kind === "seat" ? 0 : side(from) === "student" ? -5 : 5;
    return [line(from, port(to, shift), shift, task.kind !== "seat")];
  }

  // Once checked, the picture shows the answer, and of hers only what was wrong.
  function show() {
    for (const item of svg.querySelectorAll("[data-frames]")) {
      item.setAttribute("display", item.dataset.frames.includes(task.frames[+checked]) ? "inline" : "none");
    }
    const kept = links.filter((link) => !checked || isWrong(link) || task.kind === "cycle");
    ink.replaceChildren(...kept.map((link) => shape("g", { class: checked && isWrong(link) ? "mistaken" : "" }, ...marks(link))));
    board.className = checked ? "" : task.kind;
    buttons.forEach((button, node) => {
      button.disabled = checked;
      button.setAttribute("aria-pressed", node === selected || path.includes(node));
      button.classList.toggle("asked", task.partial && Boolean(subject(node)));
    });
    $("#answer ul").replaceChildren(...answer().map((text) => element("li", text)));
    $("#answer").hidden = !$("#answer li");
    $("#go").textContent = !checked ? "Check" : results.length < tasks.length ? "Next" : "See your score";
    $("#clear").hidden = checked;
    $("#told").hidden = !checked;
    $("#score").textContent = results.length ? score() : "";
  }

  function answer() {
    if (task.kind === "cycle") return path.length ? [[path[0], ...links.map(([, to]) => to)].map(name).join(" → ")] : [];
    const sign = { list: " waitlists", cross: " rejects", seat: " at", arrow: " →" }[task.kind];
    const answered = task.subjects.filter(({ node }) => picked(node).length);
    return answered.map(({ node }) => `${name(node)}${sign} ${picked(node).map(name).join(", ")}`);
  }

  // From question to question

  function score() {
    const total = (key) => results.reduce((sum, result) => sum + result[key], 0);
    return `Score: ${total("points")} of ${total("worth")}`;
  }

  function clear() {
    links = task.subjects.flatMap(({ node, start }) => start.map((to) => [node, to]));
    [path, selected, checked] = [[], null, false];
    say("");
    show();
  }

  function ask() {
    const before = task?.round;
    if (!(task = tasks[results.length])) return end();
    [$("#question").hidden, $("#end").hidden] = [false, true];
    if (task.round !== before) hang();
    const scroller = $("#scroller"), spare = scroller.scrollWidth - scroller.clientWidth;
    if (task.round !== before) scroller.scrollLeft = spare / 2;
    const only = `Answer for those drawn, and only for ${task.subjects.map(({ node }) => name(node)).join(", ")}.`;
    $("#task h2").textContent = `${task.round.name}, ${task.step}`;
    $("#prompt").textContent = task.prompt;
    $("#how").textContent = HOW[task.kind];
    $("#note").textContent = `${spare > 1 ? "The picture scrolls sideways. " : ""}${task.round.note}`;
    $("#rule p").textContent = task.rule;
    $("#given").textContent = task.partial ? `${only} ${task.given}` : "";
    for (const part of ["#feedback", "#told div"]) $(part).replaceChildren();
    clear();
    $("#task h2").focus();
  }

  function check() {
    const { mistakes, points, worth } = task.kind === "cycle" ? markCycle() : markLinks();
    results.push({ mistakes, points, worth, where: $("#task h2").textContent });
    [checked, selected] = [true, null];
    const verdict = mistakes.length ? `${mistakes.length} mistake${mistakes.length > 1 ? "s" : ""}` : "Right";
    const heading = element("h3", `${verdict}: ${points} of ${worth}.`, mistakes.length ? "wrong" : "right");
    $("#feedback").replaceChildren(heading, ...paragraphs(mistakes, "mistake"));
    $("#told div").replaceChildren(...paragraphs(task.told));
    $("#told").open = task.kind === "cycle" || task.kind === "seat";
    const shown = task.kind === "cycle" ? "what the run carries out, and the quiz goes on from there" : "the answer";
    say(`The picture now shows ${shown}.${links.some(isWrong) ? " Your wrong marks are dotted." : ""}`);
    show();
  }

  function end() {
    [$("#question").hidden, $("#end").hidden, $("#again").hidden] = [true, false, !tasks.length];
    $("#score").textContent = "";
    $("#end h2").textContent = tasks.length ? score() : "There is nothing to ask in these rounds.";
    const wrong = results.filter(({ mistakes }) => mistakes.length);
    $("#review").replaceChildren(...wrong.flatMap(({ where, mistakes }) => [element("h3", where), ...paragraphs(mistakes, "mistake")]));
    $("#end h2").focus();
  }

  function start() {
    results = [];
    ask();
  }

  // Mouse, touch and keyboard

  let pressed = -1; // the node on which a drag began
  const nodeAt = (event) => buttons.indexOf(document.elementFromPoint(event.clientX, event.clientY));

  board.onpointerdown = (event) => { pressed = checked || event.button ? -1 : buttons.indexOf(event.target); };
  // Chrome would take a quick drag for a fling, and spend the next tap on stopping it.
  board.addEventListener("touchmove", (event) => { if (pressed >= 0) event.preventDefault(); }, { passive: false });
  document.onpointermove = (event) => {
    if (pressed < 0 || nodeAt(event) === pressed) return;
    const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
    ink.querySelector(".band")?.remove();
    ink.append(shape("g", { class: "band" }, line(pressed, [x, y], 0, task.kind === "arrow")));
  };
  document.onpointerup = document.onpointercancel = (event) => {
    if (pressed < 0) return;
    const [from, to] = [pressed, event.type === "pointerup" ? nodeAt(event) : -1];
    pressed = -1;
    if (to >= 0 && side(from) !== side(to)) drag(from, to);
    show();
  };
  board.onclick = (event) => {
    if (checked) return;
    const node = buttons.indexOf(event.target);
    const ends = event.target.closest("[data-chip]")?.dataset.chip.split(" ").map(Number);
    if (node >= 0) pick(node);
    else if (ends && task.kind !== "arrow" && task.kind !== "cycle") {
      if (ends.some(Number.isNaN)) say("Only those who are drawn are asked about.");
      else join(...ends);
    }
    show();
  };
  board.onkeydown = (event) => {
    const node = buttons.indexOf(event.target);
    const distance = (other) => Math.abs(port(other, 0)[1] - port(node, 0)[1]);
    const [across] = [...buttons.keys()].filter((k) => side(k) !== side(node)).sort((a, b) => distance(a) - distance(b));
    const next = { ArrowUp: node - 1, ArrowDown: node + 1, ArrowLeft: across, ArrowRight: across }[event.key];
    if (event.key === "Escape" && task.kind !== "cycle") {
      selected = null;
      say("");
      show();
    } else if (next !== undefined && !(event.altKey || event.ctrlKey || event.metaKey)) {
      event.preventDefault();
      buttons[next]?.focus();
    }
  };
  // The second click of a double click would skip the feedback, or hand in an empty answer.
  $("#go").onclick = (event) => {
    if (event.detail < 2 || event.pointerType === "touch") (checked ? ask : check)();
  };
  $("#clear").onclick = clear;
  $("#again").onclick = start;
  start();
})();
