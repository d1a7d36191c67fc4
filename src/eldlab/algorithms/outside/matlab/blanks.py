"""Functions that do nothing, in place of those that draw, wait for the user or export results."""

import re

# They return a blank handle, which takes any property and any index: see eldlab_handle.m.
_DRAWING = """
    addpoints animatedline annotation area axes axis bar bar3 barh box boxplot camlight caxis cla
    clabel clearpoints clf clim close colorbar colormap comet contour contour3 contourf cool daspect
    drawnow errorbar exportgraphics ezplot fcontour figure fill fill3 findall findobj fplot frame2im
    fsurf gca gcf get getframe gobjects gray grid groot histogram hold hot hsv image imagesc imshow
    imwrite jet legend light lighting line lines linkaxes loglog material mesh meshc movegui movie
    msgbox newplot nexttile parula patch pause pbaspect pcolor pie plot plot3 plotyy polarplot print
    quiver quiver3 rectangle refresh refreshdata rgb2ind rotate3d saveas savefig scatter scatter3
    semilogx semilogy set setappdata sgtitle shading shg stairs stem subplot subtitle suptitle surf
    surface surfc text tiledlayout title turbo uicontrol uiwait VideoWriter view waitbar waitfor
    waitforbuttonpress writeVideo xlabel xlim xline xtickangle xticklabels xticks ylabel ylim yline
    ytickangle yticklabels yticks yyaxis zlabel zlim zoom
"""
_EXPORTING = "writecell writematrix writetable xlswrite"
# A loop that asks whether its window is still open, or was cancelled, must go on.
_ANSWERS = {
    "ishandle": "true",
    "isgraphics": "true",
    "isvalid": "true",
    "ishold": "false",
    "getappdata": "false",
}
_FUNCTION = "function varargout = {}(varargin)\nvarargout = repmat({{{}}}, 1, nargout);\nend\n"
_INTO_ELEMENT = re.compile(r"(\w+)\s*\([^=;()\n]*\)\s*=\s*(\w+)\s*\(")  # h(i) = plot(
_NUMERIC_ARRAY = re.compile(r"(\w+)\s*=\s*(?:zeros|ones|nan|NaN|\[\s*\])")  # h = zeros(1, N)


def blank_files(code: str) -> dict[str, str]:
    """For an optimiser with this code, by their names."""
    returns = dict.fromkeys([*_DRAWING.split(), *_EXPORTING.split()], "eldlab_handle")
    # Older code keeps its handles in an array of numbers, which cannot hold an object.
    arrays = set(_NUMERIC_ARRAY.findall(code))
    for array, function in _INTO_ELEMENT.findall(code):
        if array in arrays and function in returns:
            returns[function] = "1"
            returns["delete"] = "1"
    returns |= _ANSWERS
    return {f"{name}.m": _FUNCTION.format(name, value) for name, value in returns.items()}
