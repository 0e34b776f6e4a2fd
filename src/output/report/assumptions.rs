//! What the plan takes for granted, in words.

use std::path::Path;

use crate::base::wording::{grouped, listed};
use crate::model::Channel;
use crate::output::Design;
use crate::project::{Config, Setting, Source};
use crate::radio::{Access, Airtime, CarrierSenseRange, DeviceCatalogue, Feeder, Profile, Rainfall, Sharing};

/// Each with its topic.
pub fn list(design: &Design, config: &Config) -> Vec<(&'static str, String)> {
    let (profile, instance, access) =
        (&design.problem.profile, &design.problem.instance, &design.problem.profile.access);
    let Config { main, obstacles: heights, costs, decided, .. } = config;
    let file_name = |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let files = |layers: &[&Setting<Vec<Source>>]| {
        Vec::from_iter(layers.iter().flat_map(|layer| layer.peek()).map(Source::name))
    };
    let rasters = [&heights.dsm, &heights.dem].into_iter().flat_map(Setting::peek).map(|path| file_name(path));
    let at_most = |limit: Option<f64>, unit: &str| {
        limit.map_or(format!("any number of {unit}"), |most| format!("at most {} {unit}", grouped(most)))
    };
    let longest_m = grouped(profile.backhaul.longest_link_m().round());

    let (radios, capacity) = match &profile.backhaul.sharing {
        Sharing::ByLevel { rho } => (
            format!("Rates follow a table by length, up to {longest_m} m."),
            format!("A link's channel is its hop count. The loads within {rho} times its length must fit its rate."),
        ),
        Sharing::Airtime(airtime) => (
            format!(
                "{} dBm radiated, {} dBi antennas, path loss exponent {} and {} dB of fade margin give links of up to {longest_m} m, on \
                 channels {}. You answer for the local rules on channels and power.{}",
                airtime.strongest.budget.eirp_dbm,
                airtime.strongest.budget.receive_gain_dbi,
                airtime.strongest.budget.path_loss_exponent,
                airtime.strongest.budget.fade_margin_db,
                airtime
                    .channels
                    .iter()
                    .map(|&channel| channel_with_power(airtime, channel))
                    .collect::<Vec<_>>()
                    .join(", "),
                String::from_iter(airtime.breaches.iter().map(|breach| format!(" Warning: {breach}"))),
            ),
            format!(
                "Throughput is {}% of the rate. Links on one channel that hear each other, {}, share {}% of the airtime.{}",
                grouped(100.0 * airtime.efficiency),
                apart(airtime.strongest.hearing.open),
                grouped(100.0 * airtime.ceiling),
                headroom(profile),
            ),
        ),
    };
    let obstacles = match design.problem.has_obstacles() {
        true => format!(
            "From {}. Links keep 60% of the first Fresnel zone clear. A building of unknown height is taken as {} m.",
            [files(&[&heights.buildings]), rasters.collect()].concat().join(", "),
            heights.building_height_m.peek()
        ),
        false => "None were given.".into(),
    };
    let mean_mbps = design.demand_mbps / instance.demand.len().max(1) as f64;
    let mut topics = vec![ ("Inputs",
            files(&[
                &main.sites,
                &main.gateways,
                &main.demand,
                &main.area, &main.districts,
                &costs.fibre,
                &decided.existing,
                &decided.required,
                &decided.excluded,
            ])
            .join(", "),
        ),
        (
            "Demand",
            format!(
                "{} Mbps a point on average, after oversubscription of {} to 1.",
                grouped(mean_mbps),
                config.demand.oversubscription.peek()
            ),
        ),
        ("Radios", format!("Profile {}. {radios}", file_name(main.profile.peek()))),
        (
            "Capacity",
            format!(
                "{capacity} A router is {} from its gateway{}.",
                at_most(profile.max_hops.map(|hops| hops as f64), "hops"), if profile.has_feeders() { " or from the last feeder" } else { "" }
            ),
        ),
        (
            "Clients",
            format!(
                "Served within {} m, or {} m behind or inside a building. A router takes {} and {}. {}",
                access.range_m,
                access.obstructed_range_m,
                at_most(access.max_clients.map(|count| count as f64), "points"),
                at_most(access.capacity_mbps, "Mbps"), access_air(access)
            ),
        ),
        (
            "Heights",
            format!(
                "Unless a field gives them: {} m on a pole, {} m above a roof.",
                heights.pole_height_m.peek(),
                heights.mast_height_m.peek()
            ),
        ),
        ("Obstacles", obstacles),
        (
            "Not modelled",
            "Other networks beyond the headroom, radar, reflections, trees outside a surface model, power supply and permits.".into(),
        ),
    ];
    topics.splice(3..3, profile.given_devices().into_iter().flat_map(equipment));
    topics
}

fn equipment(catalogue: &DeviceCatalogue) -> Vec<(&'static str, String)> {
    let routers =
        Vec::from_iter(catalogue.models[1..].iter().filter(|model| model.is_router()).map(|model| &model.name));
    let routers = catalogue.lists_routers().then(|| {
        let choice = "The radios above are those of gateways and existing routers, and the lengths and ranges are the best of any device";
        ("Devices", format!("New routers are chosen from {}. {choice}. A client takes the faster band.", listed(&routers)))
    });
    let feeders = catalogue.feeders().map(|(device, feeder)| {
        let Feeder { longest_m, max_hops, most_per_site, least_angle_deg, fade_margin_db, .. } = feeder;
        let Rainfall { mm_per_h, availability_percent } = catalogue.rainfall;
        let text = format!(
            "\"{}\": {} dBi, sectors of {}°, links of up to {longest_m} m and {max_hops} hops, {most_per_site} radios a site, at least {least_angle_deg}° apart. \
             Rates hold for {availability_percent}% of a year where rain exceeds {mm_per_h} mm/h for 0.01% of it, with {fade_margin_db} dB to spare.",
            catalogue.model(device).name, feeder.radio.gain_dbi, feeder.cover_deg()
        );
        ("Feeders", text)
    });
    routers
        .into_iter()
        .chain(feeders)
        .chain(catalogue.cautions.iter().map(|caution| ("Warning", caution.clone())))
        .collect()
}

fn channel_with_power(airtime: &Airtime, channel: Channel) -> String {
    match airtime.on(channel).budget.eirp_dbm {
        eirp_dbm if eirp_dbm < airtime.strongest.budget.eirp_dbm => format!("{channel} (at {eirp_dbm} dBm)"),
        _ => channel.to_string(),
    }
}

fn apart(CarrierSenseRange { full_m, faint_m }: CarrierSenseRange) -> String {
    let in_part =
        if faint_m > full_m { format!(" and in part up to {} m", grouped(faint_m.round())) } else { String::new() };
    format!("up to {} m apart{in_part}", grouped(full_m.round()))
}

fn headroom(profile: &Profile) -> String {
    match grouped(100.0 * profile.headroom) {
        _ if profile.headroom == 0.0 => String::new(),
        percent => format!(" That keeps {percent}% free for acknowledgements, bursts and other people's networks."),
    }
}

fn access_air(access: &Access) -> String {
    let Some(air) = &access.air else {
        return "That holds however far they are and whoever shares the channel, which may promise too much.".into();
    };
    format!(
        "Rates fall with distance and behind walls. Access radios on one channel, {}, share {}% of the airtime, and one takes {}% at most.",
        apart(air.hearing.open),
        grouped(100.0 * air.ceiling),
        grouped(100.0 * air.own_ceiling)
    )
}
