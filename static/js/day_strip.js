// On a phone the strip of days is wider than the screen, and the chosen one may lie beyond its edge.

document.querySelector(".day-strip [aria-current]")?.scrollIntoView({ block: "nearest", inline: "center" });
