// Preloaded into `dtor run`: reports what the whole process used, its compiler's and collector's threads included.
if (require('node:worker_threads').isMainThread) {
  process.on('exit', () => {
    const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
    require('node:fs').writeSync(2, `${(userCPUTime + systemCPUTime) / 1e6} ${maxRSS}`);
  });
}
