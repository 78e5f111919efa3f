// Loaded into a server under test, so that it prints what it has used whenever it is signalled.
let count = 0;
process.on("SIGUSR2", () => {
  const { user, system } = process.cpuUsage();
  console.log(
    `usage ${++count} ${user + system} ${process.memoryUsage.rss()} ${process.resourceUsage().maxRSS * 1024}`,
  );
});
