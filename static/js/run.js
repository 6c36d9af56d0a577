// Follows a run until it ends.

const RETRY_MS = 2000;

function follow(progress) {
  const address = new URL(progress.dataset.socket, location.href);
  address.protocol = address.protocol.replace("http", "ws");
  const socket = new WebSocket(address);
  socket.onclose = () => setTimeout(follow, RETRY_MS, progress);
  socket.onmessage = (event) => {
    const { html, finished } = JSON.parse(event.data);
    progress.innerHTML = html;
    if (finished) {
      socket.onclose = null;
      location.reload();
    }
  };
}

document.querySelectorAll("#progress[data-socket]").forEach(follow);
