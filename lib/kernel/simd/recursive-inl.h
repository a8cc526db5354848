// SPDX-License-Identifier: GPL-3.0-or-later
// First-order recursions, a vector of consecutive samples at a time.
//
//     w[k] = x[k] + pole*w[k-S]        y[k] = direct*x[k] + feed*w[k-S]
//
// Within a vector, w is a prefix sum: shift by S, 2S, 4S lanes and add with weights pole,
// pole^2, pole^4. Earlier vectors enter only through the carry, so the serial chain is
// one multiply-add and one add per vector. No lane depends on a later one and there is no
// pipeline to drain, so the filter adds no delay.
//
// The carry decays by its `leak`, 1 - pole^(lanes/S), which float32 holds to full
// relative precision however near 1 the pole lies. The pole itself would lose most of its
// digits.

template <class T>
using wide = hn::CappedTag<T, lanes * sizeof(float) / sizeof(T)>;

//! Indices that move every lane up by \p shift. The lowest lanes stay, to be weighted by
//! 0.
template <class T>
HWY_INLINE auto moved_up(std::size_t shift)
{
    const wide<T> d;
    const hn::RebindToSigned<wide<T>> index;
    const auto lane = hn::Iota(index, 0);
    const auto by = hn::Set(index, static_cast<hwy::MakeSigned<T>>(shift));
    return hn::IndicesFromVec(d,
                              hn::IfThenElse(hn::Lt(lane, by), lane, hn::Sub(lane, by)));
}

//! Indices that repeat the last S lanes.
template <class T, std::size_t S>
HWY_INLINE auto last_repeated()
{
    const wide<T> d;
    const hn::RebindToSigned<wide<T>> index;
    const auto last = hn::Set(index, hn::MaxLanes(d) - S);
    return hn::IndicesFromVec(
        d, hn::Or(last, hn::And(hn::Iota(index, 0), hn::Set(index, S - 1))));
}

//! Several vectors go through each step together, to hide the steps' latency.
template <class T, std::size_t S, std::size_t Vectors>
HWY_INLINE void advance(const section<T>& s, T* HWY_RESTRICT x, hn::Vec<wide<T>>& carry)
{
    const wide<T> d;
    constexpr std::size_t width = hn::MaxLanes(d);
    hn::Vec<wide<T>> w[Vectors];
    HILBERT_UNROLLED
    for (std::size_t v = 0; v < Vectors; ++v) {
        w[v] = hn::Load(d, x + v * width);
    }
    HILBERT_UNROLLED
    for (std::size_t step = 0; (S << step) < width; ++step) {
        const auto weights = hn::Load(d, s.scan[step].data());
        HILBERT_UNROLLED
        for (auto& sum : w) {
            sum = hn::MulAdd(
                weights, hn::TableLookupLanes(sum, moved_up<T>(S << step)), sum);
        }
    }
    HILBERT_UNROLLED
    for (std::size_t v = 0; v < Vectors; ++v) {
        auto y = hn::Mul(hn::Set(d, s.direct), hn::Load(d, x + v * width));
        y = hn::MulAdd(
            hn::Load(d, s.feed.data()), hn::TableLookupLanes(w[v], moved_up<T>(S)), y);
        hn::Store(hn::MulAdd(hn::Load(d, s.inherit.data()), carry, y), d, x + v * width);
        const auto fresh = hn::TableLookupLanes(w[v], last_repeated<T, S>());
        carry = hn::Add(carry, hn::NegMulAdd(hn::Set(d, s.leak), carry, fresh));
    }
}

template <class T, std::size_t S>
void run_sections(
    section<T>* sections, std::size_t count, T* x, std::size_t vectors, bool keep_state)
{
    const wide<T> d;
    constexpr std::size_t together = 4;
    for (section<T>* s = sections; s != sections + count; ++s) {
        auto carry = hn::Load(d, s->carry.data());
        std::size_t v = 0;
        for (; v + together <= vectors; v += together) {
            advance<T, S, together>(*s, x + v * hn::MaxLanes(d), carry);
        }
        for (; v < vectors; ++v) {
            advance<T, S, 1>(*s, x + v * hn::MaxLanes(d), carry);
        }
        if (keep_state) {
            hn::Store(carry, d, s->carry.data());
        }
    }
}
