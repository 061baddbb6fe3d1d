const element = (id) => document.getElementById(id);
const DICTIONARY_SIGNATURE = "\x89MDLD";

let worker, busy, current, dictionary;

function startWorker() {
  const script = new Blob([element("worker").textContent], { type: "text/javascript" });
  worker = new Worker(URL.createObjectURL(script));
  worker.postMessage(Uint8Array.from(atob(element("decoder").textContent), (c) => c.charCodeAt(0)));
}

// ask drops any request under way, so that a slow file never holds up the next.
function ask(action, page) {
  if (busy) worker.terminate();
  if (busy || !worker) startWorker();
  busy = true;
  worker.postMessage({ action, page, file: current.bytes, dictionary });
  return new Promise((resolve) => {
    worker.onmessage = ({ data }) => {
      busy = Boolean(data.error); // a failure may have ended the decoder
      resolve(data);
    };
  });
}

function say(text, state) {
  element("status").textContent = text;
  document.body.dataset.state = state;
}

async function take(files) {
  for (const file of files) {
    let bytes;
    try {
      bytes = new Uint8Array(await file.arrayBuffer());
    } catch {
      return say(`${file.name}: cannot be read as a file`, "error");
    }
    if (String.fromCharCode(...bytes.subarray(0, DICTIONARY_SIGNATURE.length)) === DICTIONARY_SIGNATURE) {
      dictionary = bytes;
    } else {
      current = { name: file.name, bytes };
    }
  }
  if (current) await show(0);
  else if (dictionary) say("That is a dictionary. Now drop a file that uses it.", "idle");
}

async function show(page) {
  for (const id of ["picture", "save", "pages", "hash"]) element(id).hidden = true;
  say(`Decoding ${current.name}…`, "busy");
  const reply = await ask("show", page);
  if (reply.error) {
    return say(`${current.name}: ${reply.error}${reply.needsDictionary ? ". Drop it here too." : ""}`, "error");
  }
  const size = reply.stored ? `page ${reply.page} is only stored (${reply.stored})` : await display(reply.picture);
  if (reply.damage) return say(`${current.name}: ${reply.damage}. This is what is left of it.`, "error");

  current.saveAs = originalName(reply);
  element("save").textContent = reply.exact ? "Save the original" : "Save the image";
  element("save").hidden = false;
  element("hash").textContent = `SHA-256 of the original: ${reply.sha256}`;
  element("hash").hidden = !reply.exact;
  element("page").value = reply.page;
  element("page").max = element("count").textContent = reply.pages;
  element("pages").hidden = reply.pages < 2;
  const mapping = reply.mapping ? `. Not shown: ${reply.mapping}` : "";
  say(`${current.name}: ${size}, ${current.bytes.length.toLocaleString("en")} bytes${mapping}`, "shown");
}

function originalName({ exact, source }) {
  const name = current.name.replace(/\.mdlz$/i, "");
  return exact || name.includes(".") ? name : `${name}.${source || "png"}`;
}

async function display(bytes) {
  const picture = element("picture");
  URL.revokeObjectURL(picture.src);
  picture.src = URL.createObjectURL(new Blob([bytes]));
  try {
    await picture.decode();
  } catch {
    return "no picture that this browser can show";
  }
  picture.hidden = false;
  return `${picture.naturalWidth} × ${picture.naturalHeight} pixels`;
}

async function save() {
  say(`Restoring ${current.saveAs}…`, "busy");
  const reply = await ask("restore", 0);
  if (reply.error) return say(`${current.name}: ${reply.error}`, "error");
  const link = element("download");
  URL.revokeObjectURL(link.href);
  link.href = URL.createObjectURL(new Blob([reply.original], { type: "application/octet-stream" }));
  link.download = current.saveAs;
  link.click();
  say(`${current.saveAs} is restored, and matches its hash.`, "saved");
}

addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  event.preventDefault();
  take([...event.dataTransfer.files]);
});
element("choose").onchange = ({ target }) => take([...target.files]);
element("page").onchange = ({ target }) => target.reportValidity() && show(target.valueAsNumber);
element("save").onclick = save;
say("Drop an .mdlz file anywhere on this page. It stays on your computer.", "idle");
