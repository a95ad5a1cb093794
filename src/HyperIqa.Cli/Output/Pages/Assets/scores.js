const pageSize = 200;
const get = id => document.getElementById(id);
const grid = document.querySelector('main');
const bars = [...get('histogram').children];
const worst = [...grid.children];
const orders = {
  worst,
  best: [...worst].reverse(),
  input: [...worst].sort((a, b) => a.dataset.order - b.dataset.order),
};
const paths = new Map(worst.map(figure => [figure, figure.querySelector('.path').textContent.toLowerCase()]));
let bin = null;
let first = 0;

function show(from) {
  const part = get('find').value.toLowerCase();
  const tag = get('filter').value;
  const found = orders[get('sort').value].filter(figure =>
    (bin === null || +figure.dataset.bin === bin)
    && (tag === '' || figure.dataset.tags.split(' ').includes(tag))
    && paths.get(figure).includes(part));
  const end = Math.min(found.length, from + pageSize);
  first = from;
  grid.replaceChildren(...found.slice(first, end));
  get('shown').textContent = found.length ? `${first + 1} to ${end} of ${found.length}` : 'None match';
  get('back').disabled = first === 0;
  get('next').disabled = end === found.length;
  bars.forEach((bar, index) => bar.setAttribute('aria-pressed', index === bin));
}

function turn(pages) {
  show(first + pages * pageSize);
  grid.scrollIntoView();
}

get('filter').onchange = get('sort').onchange = get('find').oninput = () => show(0);
get('back').onclick = () => turn(-1);
get('next').onclick = () => turn(1);
bars.forEach((bar, index) => bar.onclick = () => {
  bin = bin === index ? null : index;
  show(0);
});
show(0);
