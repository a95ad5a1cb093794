namespace HyperIqa.Cli.Predicting;

/// <summary>The fixed parts of <see cref="ScorePage"/>. Only a page of thumbnails is laid out at a time.</summary>
internal static class ScorePageAssets
{
    public const string Style = """
        body { font: 15px/1.5 system-ui, sans-serif; color: #222; background: #fff; max-width: 1300px;
          margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere }
        .note { color: #595959; font-size: 13.5px }
        .errors { border-left: 4px solid #d95f02; background: #fff4ea; padding: .4rem .75rem }
        .errors ul { margin: .3rem 0; max-height: 16rem; overflow: auto }
        summary, button:enabled { cursor: pointer }
        #histogram { display: flex; gap: 2px; height: 170px; margin: 2rem 0 2.5rem; border-bottom: 1px solid #888 }
        #histogram button { flex: 1; min-width: 0; max-width: 120px; padding: 0; border: 0; background: none;
          position: relative; display: flex; flex-direction: column; justify-content: end; align-items: stretch;
          font: 12px system-ui, sans-serif; color: #595959; white-space: nowrap }
        #histogram i { background: #4878a8; flex: none }
        #histogram .fail i { background: #c4420f }
        #histogram span { position: absolute; top: 100%; left: 0; translate: -50% 3px }
        #histogram button:hover { background: #f0f0f0 }
        #histogram:has([aria-pressed=true]) [aria-pressed=false] i { opacity: .3 }
        nav { display: flex; flex-wrap: wrap; gap: .5rem; align-items: center; padding: .6rem 0;
          position: sticky; top: 0; background: #fff }
        nav :is(select, input, button) { font: inherit }
        #shown { margin-left: auto }
        main { display: grid; gap: 1rem; grid-template-columns: repeat(auto-fill, minmax(144px, 1fr));
          scroll-margin-top: 4rem }
        main > :nth-child(n+201) { display: none }
        figure { margin: 0; font-size: 12.5px; line-height: 1.35 }
        figure > :first-child { display: block; width: 100%; height: 144px; object-fit: scale-down;
            background: #f2f2f2 }
        figure b { display: block; font-size: 15px }
        figure.fail b { color: #c4420f }
        figure.fail b::after { content: " fails"; font-weight: normal }
        @media (max-width: 800px) { #histogram small, #histogram :not(:nth-child(3n+1)) > span { display: none } }
        """;

    public const string StyleWithoutScript = "nav { display: none } figure { display: block !important }";

    public const string Controls = """
        <nav>
        <select id="sort" aria-label="Order">
        <option value="worst">Worst first<option value="best">Best first<option value="input">Input order
        </select>
        <input id="find" type="search" placeholder="Part of a path" aria-label="Part of a path">
        <span class="note">Click a bar to see only its images.</span>
        <span id="shown" role="status"></span>
        <button id="back">Previous</button><button id="next">Next</button>
        </nav>
        """;

    public const string Script = """
        const pageSize = 200, get = id => document.getElementById(id);
        const grid = document.querySelector('main'), worst = [...grid.children], bars = [...get('histogram').children];
        const orders = {
          worst, best: [...worst].reverse(), input: [...worst].sort((a, b) => a.dataset.order - b.dataset.order) };
        let bin = null, first = 0;

        function show(from) {
          const part = get('find').value.toLowerCase();
          const found = orders[get('sort').value].filter(figure => (bin === null || +figure.dataset.bin === bin)
            && figure.lastChild.lastChild.textContent.toLowerCase().includes(part));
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

        get('sort').onchange = get('find').oninput = () => show(0);
        get('back').onclick = () => turn(-1);
        get('next').onclick = () => turn(1);
        bars.forEach((bar, index) => bar.onclick = () => { bin = bin === index ? null : index; show(0); });
        show(0);
        """;
}
