// The site's page: the editor, with Python in a worker and its state in the address.
const ADDRESS_MS = 200; // browsers limit how often an address may change
const site = JSON.parse(document.querySelector("#data").textContent);
const linkNote = document.querySelector("#link");
const copied = make("span", { role: "status", class: "stce-small" });
let engine, addressTimer;
let known; // the address as the page last read or wrote it
let isFollowing = true; // the address is not rewritten until its own run is on screen

const editor = new Editor(document.querySelector("#editor"), site.menus, {
  ask: (request) => engine.ask(request),
  stop: () => engine.stop(),
  tools: [button("Copy link", copyLink), copied],
  moved() {
    copied.textContent = "";
    clearTimeout(addressTimer);
    if (!isFollowing) addressTimer = setTimeout(keepAddress, ADDRESS_MS);
  },
});
engine = new Engine({ version: site.version, public: site.public }, (...told) => editor.announce(...told));

function noteOnLink(text) {
  linkNote.hidden = !text;
  linkNote.textContent = text;
}

async function keepAddress() {
  const hash = await writeAddress(editor);
  if (isFollowing || location.hash !== known) return false; // a link has come meanwhile
  history.replaceState(null, "", hash === null ? location.pathname + location.search : `#${hash}`);
  known = location.hash;
  noteOnLink(hash === null ? "This market is too large for a link. To keep it or share it, download it." : "");
  return hash !== null;
}

async function copyLink() {
  if (!isFollowing && !await keepAddress()) return;
  try {
    await navigator.clipboard.writeText(location.href);
    copied.textContent = "Copied.";
  } catch { // a page that came by plain http has no clipboard
    copied.textContent = "Copy it from the address bar.";
  }
}

// The page holds the first example's run, so that one needs no Python.
function open(state) {
  const { example, text, mechanism, shown } = site.opening;
  const [first, second] = state.panes;
  const isHeld = state.example === example && first.mechanism === mechanism && !second && !Object.keys(first.choices).length;
  if (!isHeld) return editor.open(state);
  const pane = { ...shown.panes[0], round: first.place.get("round") ?? 1 };
  return editor.open({ ...state, text }, { ...shown, panes: [pane] });
}

async function followAddress() {
  isFollowing = true;
  known = location.hash;
  clearTimeout(addressTimer);
  try {
    noteOnLink("");
    await open(await readAddress(location.hash.slice(1), site));
  } catch (error) {
    if (!(error instanceof BadLink)) throw error;
    noteOnLink(`The link was not opened, because ${error.message}.`);
    if (!editor.good) await open(await readAddress("", site));
  }
  await Promise.all(editor.panes.map((pane) => pane.player?.ready));
  await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  isFollowing = false;
}

addEventListener("hashchange", followAddress);
addEventListener("keydown", (event) => {
  const isSideways = event.key === "ArrowLeft" || event.key === "ArrowRight";
  if (isSideways && event.target === document.body && editor.views.value === "rounds") editor.panes[0].player?.press(event);
});
// A file that missed the editor would replace the page.
document.body.ondragover = document.body.ondrop = editor.root.ondrop;
followAddress();
