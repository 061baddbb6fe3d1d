// Runs the decoder off the page's thread. The first message is the gzipped
// WebAssembly module; each later one is a request, and gets one reply.
let started;

async function start(gzipped) {
  const unzipped = new Blob([gzipped]).stream().pipeThrough(new DecompressionStream("gzip"));
  const go = new Go();
  const { instance } = await WebAssembly.instantiate(await new Response(unzipped).arrayBuffer(), go.importObject);
  go.run(instance);
}

onmessage = async ({ data }) => {
  if (!started) {
    started = start(data);
    return;
  }
  try {
    await started;
    postMessage(mdlz[data.action](data) ?? { error: "the decoder ran out of memory" });
  } catch (error) {
    postMessage({ error: error.message });
  }
};
