// Hours as clock times. `changes` comes from time_axis.py, and is null without a calendar.

const TICK_STEPS = [1 / 12, 0.25, 0.5, 1, 2, 3, 6, 12, 24, 48, 168, 672];

function wallWords(wallHours) {
  const when = new Date(Math.round(wallHours * 60) * 60000);
  const [weekday, day, month, , time] = when.toUTCString().split(/,? /);
  return { day: `${weekday} ${Number(day)} ${month}`, time: time.slice(0, 5) };
}

export function timeText(hour, changes) {
  if (!changes) return `hour ${Number(hour.toFixed(1))}`;
  const [, ahead] = changes.findLast(([from]) => from <= hour) ?? changes[0];
  const { day, time } = wallWords(hour + ahead);
  return `${day} ${time}`;
}

// Round times from hour zero to `end`, at least `least` hours apart. A day is named as it begins.
export function ticksOf(end, least, changes) {
  const power = 10 ** Math.floor(Math.log10(least));
  const decimal = [1, 2, 5, 10].map((times) => times * power).find((gap) => gap >= least);
  const step = (changes && TICK_STEPS.find((gap) => gap >= least)) || decimal;
  const ticks = [];
  let named = null;
  (changes ?? [[0, 0]]).forEach(([from, ahead], index, all) => {
    const until = Math.min(end, all[index + 1]?.[0] ?? end);
    for (let n = Math.ceil((from + ahead) / step - 1e-9); n * step - ahead < until; n++) {
      const hour = n * step - ahead;
      if (!changes) ticks.push({ hour, time: `${Number(hour.toPrecision(9))} h`, day: "" });
      else if (!ticks.length || hour - ticks.at(-1).hour > 0.6 * least) {
        const { day, time } = wallWords(n * step);
        ticks.push({ hour, time, day: day === named ? "" : day });
        named = day;
      }
    }
  });
  return ticks;
}
