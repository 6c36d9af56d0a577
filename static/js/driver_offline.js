// The service worker of the driver's page. It lets the page open without a connection, from the copy that the page keeps.

const PATIENCE_MS = 5000;

self.addEventListener("install", () => self.skipWaiting());
self.addEventListener("activate", (event) => event.waitUntil(self.clients.claim()));
self.addEventListener("fetch", (event) => {
  if (event.request.method === "GET") event.respondWith(freshOrKept(event.request));
});

async function freshOrKept(request) {
  await forgetEndedRoutes();
  const kept = await caches.match(request, { ignoreVary: true, ignoreSearch: true });
  if (!kept) return fetch(request);
  const fresh = fetch(request).then((response) => (response.status >= 500 ? kept : response), () => kept);
  return Promise.race([fresh, new Promise((resolve) => setTimeout(resolve, PATIENCE_MS, kept))]);
}

// A copy is named "drive", the moment at which its link ends, and its address.
async function forgetEndedRoutes() {
  for (const name of await caches.keys()) {
    if (Number(name.split(" ")[1]) < Date.now()) await caches.delete(name);
  }
}
