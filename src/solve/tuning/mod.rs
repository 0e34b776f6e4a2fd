//! What the numbers that steer the search mean. None affects whether a plan is valid.
//!
//! Energies and prices are in typical routers. Work is in the units of `State::take_work`, about 100 million a second
//! on one core. Unless a reason is given, a value was tuned on `make bench`, and results are flat around it.

mod values;

pub use values::TUNING;

use crate::network::Reserve;

pub struct Tuning {
    pub effort: Effort,
    pub attention: Attention,
    pub annealing: Annealing,
    pub prices: Prices,
    pub edits: Edits,
    pub moves: Moves,
    pub access: Access,
    pub feeders: Feeders,
    pub radar: Radar,
    pub protection: Protection,
    pub repair: Repair,
    pub limits: Fitting,
    pub gateways: Gateways,
    pub rebuild: Rebuild,
    pub elastic: Elastic,
    pub districts: Districts,
}

pub struct Effort {
    /// Smaller windows are hemmed in by their fixed surroundings; larger ones are seldom valid all over at once.
    pub window_routers: usize,
    /// A window counts as this large at least, so that a tiny one is still searched.
    pub least_window_routers: usize,
    /// Each sweep's share of the work. The short first one does the easy part, and makes an early stop worth having.
    pub sweeps: [f64; 4],
    /// Under a time limit, each further sweep's share, times the root of its number.
    pub further_sweep: f64,
    /// Work for each router of a district. It falls with the root of the routers beyond `district_routers`.
    pub district_work: f64,
    pub district_routers: f64,
    /// The least that it falls to, which plans a city of 4,000 routers within a minute.
    pub city_work: f64,
    /// With few sites there are few plans to try.
    pub most_work_per_site: f64,
    /// More work by the share of clients unserved: a city short of capacity has few routers, and the most to gain.
    pub shortage_factor: f64,
    /// What looking a move over costs, beside one for each client of a router.
    pub work_per_move: u64,
}

/// Gaps are what a window's stations cost beyond the bound.
pub struct Attention {
    /// A window is left alone below this gap. Well under a router, as the gap of one spare router spreads over windows.
    pub closed_gap: f64,
    /// Its work follows its gap for each station, against the city's, within this range.
    pub range: (f64, f64),
    /// With a small gap, and less than `least_gain` from the last sweep, it gets this share of that.
    pub small_gap: f64,
    pub least_gain: f64,
    pub when_stalled: f64,
}

pub struct Annealing {
    /// At the start of a search and at its end.
    pub temperature: (f64, f64),
    /// Prices move after each epoch.
    pub moves_per_epoch_and_router: usize,
    /// A search with more work for each router than this can afford to be livelier, up to `fastest_pace` times.
    pub plain_pace_work: f64,
    pub fastest_pace: f64,
    /// The share of the temperature that follows the pace.
    pub heat_by_pace: f64,
    /// The energy of one change from an earlier plan. A station counts three, and so outweighs its own cost.
    pub change_energy: f64,
}

pub struct Prices {
    /// Plans are built mostly of cheap sites, so the typical router is this far up the sorted costs.
    pub typical_quantile: f64,
    pub dear_quantile: f64,
    /// Costs beyond this many dear routers are flattened, so that one absurd price cannot swamp all the others.
    pub absurd_factor: f64,
    /// The energy of a free router, so that none is used for nothing.
    pub free_router: f64,
    /// What the clients of one typical router are worth together at the start, and at the least.
    pub first: f64,
    pub floor: f64,
    /// No client starts below this share of the mean, or a light one would take too long to be noticed.
    pub least_weight: f64,
    /// Anchors are worth this many times the dearest chain to them.
    pub anchor_factor: f64,
    /// Each epoch, for an unserved client.
    pub rise: f64,
    /// Each epoch, for a served client, at the start of a search and at its end.
    pub fall: (f64, f64),
    /// Under a limit: each epoch within it and beyond it, and the range about the fair price.
    pub limited_steps: (f64, f64),
    pub limited_range: (f64, f64),
    /// What an overload of one typical router's load costs at the start, and its range from there.
    pub first_overload: f64,
    pub overload_range: (f64, f64),
    /// The price of overload moves, by this gain, until this share of all moves end without any.
    pub overload_gain: f64,
    pub valid_share: f64,
    /// The last part of a set, in typical routers' loads, counts as overload divided by `margin_discount`.
    pub margin: f64,
    pub margin_discount: i64,
}

pub struct Edits {
    /// What speaks against a parent, beside noise from 0 to 1: each of its hops, and a full link to it.
    pub hop_badness: f64,
    pub fullness_badness: f64,
    /// A child follows a router that moves if its link is then no fuller than this, and unless by this chance.
    pub following_fullness: f64,
    pub child_strays: f32,
    pub keeps_parent: f32,
    /// How far a new site looks for a station to join, in longest links, where hops are not limited.
    pub farthest_route_links: f64,
}

pub struct Moves {
    /// While there is overload, the chance that a move's router is one that has a part in it.
    pub aims_at_overload: f32,
    /// Where capacity is short, taking everyone in range is seldom possible. This often, half are taken.
    pub is_choosy: f32,
    /// A relocation chooses among this many sites, this often among those that keep one of its sole clients.
    pub sites_tried: usize,
    pub keeps_sole_client: f32,
    /// It weighs energy this much against the fullness of its links, each counted up to `fullest_link`.
    pub energy_weight: f64,
    pub fullest_link: f64,
    /// The chance that the router sent to an unserved client is one nearby.
    pub sends_neighbour: f32,
    /// The chance that a change of association is for an unserved client.
    pub serves_unserved: f32,
    /// Annealing cannot climb over a gateway that costs more than this. Dearer ones are left to trials.
    pub cheap_gateway: f64,
}

/// Where the airtime of clients is counted.
pub struct Access {
    /// The chances that a client is handed to the nearest station and not to any, that a station which moves keeps its
    /// channel, and that one takes the nearest clients and not all.
    pub hands_to_nearest: f32,
    pub keeps_channel: f32,
    pub takes_nearest: f32,
    /// It then fills a share within this range of the air that seems free.
    pub share_of_room: (f64, f64),
    /// A second of a client's air, in seconds of the backhaul's.
    pub air_weight: f64,
}

/// Tuned on real cities.
pub struct Feeders {
    /// The chances that a router keeps its kind of uplink on a new parent, and that a new router seeks a feeder first.
    pub keeps_kind: f32,
    pub for_new_router: f32,
    /// The seconds of the mesh's air that a megabit is taken to cost on a feeder, in the mesh's band and at 60 GHz.
    pub airtime: [f64; 2],
    /// What speaks against a parent, beside noise from 0 to 1: each hop, each such second, and a full gateway.
    pub hop_badness: f64,
    pub airtime_badness: f64,
    pub full_wire_badness: f64,
    /// So many parents are tried, until so many can be had. A cheaper one may be this much worse.
    pub parents_tried: usize,
    pub parents_priced: usize,
    pub worth_of_a_sector: f64,
    /// The share of the time limit that is for the plan without feeders.
    pub time_without: f64,
    /// A sweep goes on gaining for longer where it has feeders to save, so a city gets this much more work, up to a district's.
    pub work_factor: f64,
}

/// Tries to move each radio off weather radar's channels, and the changes of other radios that may follow one.
pub struct Radar {
    pub tries: usize,
    pub steps: usize,
}

pub struct Protection {
    /// For a relay that is to be a backup.
    pub sites_tried: usize,
    /// The chance that a new router gets such a relay at once, if it needs one.
    pub protects_new_router: f32,
    /// The chance that it is sought within the reach of a feeder, and not of the mesh.
    pub aims_standby: f32,
    /// Where no backup has room, so many are weighed by the demand that must go to make some.
    pub backups_weighed: usize,
    /// Feeders can make up for the air that is kept free, so more is.
    pub in_mesh: Reserve,
    pub with_feeders: Reserve,
    /// A job is planned again with a reserve if the rehearsals drop more than this share of what it serves.
    pub tolerable_loss: f64,
}

pub struct Repair {
    pub window_routers: usize,
    /// For each router, in the rounds of searching around unserved clients.
    pub work: [u64; 6],
    /// With more unserved than this, a round must serve this share of them for another to follow.
    pub many_unserved: usize,
    pub least_progress: f64,
    pub tries_per_client: usize,
    /// In a city, a site that could not be connected so many times is tried no more.
    pub tries_per_site: usize,
    pub tries_to_reconnect: usize,
    pub relief_rounds: usize,
    pub tries_per_link: usize,
    /// Relief ends when a round takes less than this share off the overload.
    pub least_relief: f64,
    /// The chance that relief works on the overloaded link itself, and on a child of the link's router.
    pub blames_itself: f32,
    pub blames_child: f32,
}

pub struct Fitting {
    /// Rounds of seeking the price at which the plan just reaches its limit, with the first step and the share of work.
    pub price_rounds: usize,
    pub first_step: f64,
    pub round_work: f64,
    /// The share of the work for the last search, and of the time that is kept for the limits.
    pub last_work: f64,
    pub time_share: f64,
}

pub struct Gateways {
    /// For each router of a trial's window, at most.
    pub trial_work: f64,
    /// A trial's window reaches this many longest links from the gateway.
    pub window_links: f64,
    /// The fibre points that are weighed in each round, and the least and most trials.
    pub points_weighed: usize,
    pub trials: (usize, usize),
    /// The chance that a trial also closes a gateway where it need not, and that it opens one more.
    pub also_closes: f32,
    pub opens_another: f32,
    /// Rounds without a gain before the search ends, for a city and for a job that fits one window.
    pub patience: (usize, usize),
}

pub struct Rebuild {
    /// So many tries for a job of `tiny_job` nodes and clients, fewer in proportion for a larger, and none past the largest.
    pub tries: usize,
    pub tiny_job: usize,
    pub largest_job: usize,
    /// A tiny job gets this many times the tries while it serves less than is asked. They take milliseconds.
    pub persistence: usize,
    /// The shares of the stations, and of the clients, that a try may take away.
    pub ruined_shares: [f32; 3],
}

/// Tuned on real cities that are short of capacity, with and without fibre.
pub struct Elastic {
    /// A city is short of capacity if repair leaves this share of the clients unserved, and is not if fewer than that are.
    pub short_share: f64,
    pub few_unserved: f64,
    /// A plan that has this share of its budget or target is held back by it.
    pub near_limit: f64,
    /// Beyond these shares of a budget, the price is steered while cooling, and the trimmed plan is searched again.
    pub far_over_limit: f64,
    pub just_over_limit: f64,
    /// What is left of a way that is fuller than this is a remnant.
    pub nearly_full: f32,
    pub rounds: u32,
    /// Small, as a window may be overloaded and so is not hemmed in.
    pub window_routers: usize,
    /// Work for each router, for each client that it has in range; its range; and the routers beyond which it falls.
    pub work_per_client: f64,
    pub work: (f64, f64),
    pub city_routers: f64,
    /// Up to this size, a job is cooled twice over, each time with this share of the work.
    pub district_routers: f64,
    pub district_work: f64,
    /// The share for a city without fibre. It has few routers for its size, and gains most from more.
    pub city_work: f64,
    /// For each router, in the search that follows; and the same under a time limit, of which the cooling gets this share.
    pub last_work: f64,
    pub hurried_work: f64,
    pub time_share: f64,
    /// At the start and at the end, as a multiple of that at which a typical router just pays.
    pub price: (f64, f64),
    /// A district's cooling is too short for a wide range of temperature.
    pub district: Schedule,
    pub city: Schedule,
    /// Overload must be dear from the start, as gateways are bought to be rid of it, and only while it is hot.
    pub with_fibre: Schedule,
    /// Each round, the price's logarithm moves by this gain on the distance from the limit, within these steps.
    pub price_gain: f64,
    pub price_steps: (f64, f64),
    /// For a target or for fibre, the price may rise to this many times the usual.
    pub highest_price: f64,
    /// A move that loses clients may win air. It is tried if it loses about this share of a router's clients, or fewer.
    pub hope: f64,
    /// The chance that a moved station takes on no more load than it had, and that it gathers its neighbours' clients.
    pub keeps_load: f32,
    pub gathers: f32,
    /// In place of `Moves::energy_weight`: where air is short, fast links count for more than clients in range.
    pub energy_weight: f64,
    /// What speaks against a parent, for each second that a megabit takes through it to the gateway. See `Edits`.
    pub airtime_badness: f64,
    /// A router is tried for pruning if its own clients are worth less than this.
    pub pruned_yield: f64,
    /// Late enough that most of the earlier plan is still there.
    pub start_when_planning_again: f64,
    /// The start, the rounds and the share of the work of the cooling without limits, and the greedy tries after it.
    pub without_limits: (f64, u32, f64),
    pub tries_for_the_rest: usize,
}

/// At the start and at the end. See `Climate`.
pub struct Schedule {
    pub temperature: (f64, f64),
    pub penalty: (f64, f64),
    pub softness: (f64, f64),
}

/// Giving each district its least share.
pub struct Districts {
    /// How much its clients' prices rise in an epoch while it is short, and fall back when it is not.
    pub rise: f64,
    pub fall: f64,
    /// The most that they are multiplied by.
    pub most_favour: f64,
    /// A cooling steers that factor towards this much of what is owed, as shedding overload will take a little.
    pub aim: f64,
    pub favour_gain: f64,
    pub favour_steps: (f64, f64),
    /// The last searches where one is still short, and the share of the default work that each has.
    pub rounds: usize,
    pub work: f64,
    /// So many are tried before it is asked again whether their districts are still short.
    pub clients_at_a_time: usize,
}
