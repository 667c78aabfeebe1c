import { collectCycles } from '../../heap/collector.ts';
import { recordOf } from '../../heap/elements.ts';
import { declareIni, isStartingUp, parseIniBool, setIni } from '../../runtime/ini.ts';
import { request } from '../../runtime/request.ts';
import { float } from '../../values/value.ts';
import { builtin } from '../declare.ts';

declareIni({
  'zend.enable_gc': {
    default: '1',
    onChange(value): boolean {
      const { roots } = request;
      roots.enabled = parseIniBool(value);
      // A collector that has never been on has no buffer.
      if (roots.enabled || isStartingUp()) roots.protected = !roots.enabled;
      return true;
    },
  },
});

builtin('gc_collect_cycles(): int', collectCycles);
builtin('gc_enabled(): bool', () => request.roots.enabled);
builtin('gc_enable(): void', () => void setIni('zend.enable_gc', '1'));
builtin('gc_disable(): void', () => void setIni('zend.enable_gc', '0'));
builtin('gc_mem_caches(): int', () => request.memory.trim());

builtin('gc_status(): array', () => {
  const { running, runs, collected, threshold, capacity, count, seconds } = request.roots;
  if (!request.profile.timesTheCollector) return recordOf({ runs, collected, threshold, roots: count });
  return recordOf({
    running,
    protected: request.roots.protected,
    full: false,
    runs,
    collected,
    threshold,
    buffer_size: capacity,
    roots: count,
    application_time: float(request.host.now() - request.startedAt),
    collector_time: float(seconds.collector),
    destructor_time: float(seconds.destructors),
    free_time: float(seconds.freeing),
  });
});
